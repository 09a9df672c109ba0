import type { Report } from '@cql-explain/report';
import type { BoundValue, Consistency } from '@cql-explain/values';
import type { ColumnSpec, Session, SessionResult } from './session.ts';

/** Who the cluster says the caller is. `unknown` is denied every EXPLAIN. */
export type Identity =
  | { readonly kind: 'no-login' }
  | { readonly kind: 'role'; readonly name: string }
  | { readonly kind: 'unknown' };

export interface Caller {
  readonly session: Session;
  readonly identity: Identity;
  /** The keyspace for names that give none. */
  readonly keyspace?: string;
  /** Asks for no EXPLAIN grant while the cluster has neither marker role. The statement's own rights always hold. */
  readonly openUntilFirstGrant?: boolean;
  /** Once aborted, the engine sends no further request. */
  readonly signal?: AbortSignal;
}

export interface ExplainRequest {
  /** The whole statement, `EXPLAIN` included. */
  readonly cql: string;
  readonly values?: readonly BoundValue[] | ReadonlyMap<string, BoundValue>;
  readonly consistency: Consistency;
  readonly serialConsistency?: Consistency;
  readonly pageSize?: number;
  readonly pagingState?: Buffer;
  readonly timestamp?: bigint;
}

export type Answer =
  | { readonly kind: 'estimated'; readonly report: Report; readonly rendered: string }
  /** `result` is the statement's own first page. */
  | {
      readonly kind: 'actual';
      readonly report: Report;
      readonly rendered: string;
      readonly result: SessionResult;
    }
  /** A later page of an ANALYZE, or the answer to GRANT, REVOKE or LIST. */
  | { readonly kind: 'result'; readonly result: SessionResult };

/** What a PREPARE needs to know. */
export interface Description {
  /** The kind of `Answer` that the first page will be. */
  readonly answer: Answer['kind'];
  readonly variables: readonly ColumnSpec[];
  /** The result's columns. Empty for `estimated`, and where only running it tells. */
  readonly columns: readonly ColumnSpec[];
}

/** One engine serves one cluster, for any number of callers. Its methods reject with `ExplainError`. */
export interface Engine {
  describe(cql: string, caller: Caller): Promise<Description>;
  execute(request: ExplainRequest, caller: Caller): Promise<Answer>;
  /** What it has learnt of the cluster's speed, as versioned JSON. It holds no name and no value. */
  saveModel(): string;
}
