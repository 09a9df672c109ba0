import type { Bindings, Ring, Schema, Table, Variable } from '@cql-explain/planner/internal';
import type { ColumnSpec, ResultMessage } from '@cql-explain/protocol';
import type { Consistency, SchemaChange } from '@cql-explain/values';
import type { Storage } from './storage.ts';

/** What a statement is prepared against. */
export interface Scope {
  readonly schema: Schema;
  /** The keyspace in use. */
  readonly keyspace: string | undefined;
}

/**
 * One request's view of the cluster. Statements run synchronously, so each is atomic: a slow node
 * delays the reply, not the work. The `Bindings` are the request's values, in marker order.
 */
export interface ExecutionContext extends Scope, Bindings {
  /** Who logged in. Undefined on a cluster without login, and for a loaded script: both may do anything. */
  readonly role: string | undefined;
  readonly consistency: Consistency;
  readonly serialConsistency: Consistency;
  /** The write time where the statement gives none: the client's, or else a strictly rising one. */
  readonly timestamp: bigint;
  readonly nowInSeconds: number;
  /** Undefined when the client does not page. */
  readonly pageSize: number | undefined;
  readonly pagingState: Buffer | undefined;
  readonly clusterName: string;
  readonly datacenter: string;
  readonly nodeCount: number;
  readonly ring: Ring;
  readonly storage: Storage;
  /** Sends a warning to the client, with the result or with the error. */
  warn(message: string): void;
  /** Adds an event on the coordinator, if the request is traced. */
  trace(activity: string): void;
  /**
   * Replaces the schema and tells registered clients. Storage follows: the data of dropped tables
   * and columns goes, and new indexes and views are built.
   */
  changeSchema(schema: Schema, change: SchemaChange): void;
  /** Whether the caller sees this table's masked columns in the clear. */
  canUnmask(table: Table): boolean;
}

export type StatementResult = Exclude<ResultMessage, { kind: 'prepared' }>;

/**
 * A checked statement. It is kept, and prepared afresh after any schema change. Both steps throw
 * StatementError, or RequestError for what that cannot say.
 */
export interface Executable {
  readonly variables: readonly Variable[];
  readonly partitionKeyIndexes?: readonly number[];
  /** The columns that PREPARE promises; none where there are no rows or they vary. */
  readonly columns?: readonly ColumnSpec[];
  execute(context: ExecutionContext): StatementResult;
}
