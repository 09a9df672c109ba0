import type { BoundValue, Consistency, CqlType, Value } from '@cql-explain/values';

/** All that the engine knows of a cluster: run this CQL, as the caller. */
export interface Session {
  /**
   * Sends the statement unprepared, once, to the same coordinator as the other requests, and never
   * retries it. Rejects with `ClusterError` when the cluster answers with an error.
   */
  execute(request: SessionRequest): Promise<SessionResult>;
}

export interface SessionRequest {
  /** May leave out the keyspace, which is then the caller's. */
  readonly cql: string;
  readonly values?: readonly BoundValue[];
  readonly consistency: Consistency;
  readonly serialConsistency?: Consistency;
  /** Absent: the whole result in one page. */
  readonly pageSize?: number;
  readonly pagingState?: Buffer;
  /** The default write timestamp, in microseconds. */
  readonly timestamp?: bigint;
  readonly tracing?: boolean;
  /** Reads as if it were this time. A session whose protocol cannot say so (before v5) leaves it out. */
  readonly nowInSeconds?: number;
}

export interface ColumnSpec {
  readonly keyspace: string;
  readonly table: string;
  readonly name: string;
  readonly type: CqlType;
}

export interface SessionResult {
  /** Empty when the statement returns no result set. */
  readonly columns: readonly ColumnSpec[];
  readonly rows: readonly (readonly Value[])[];
  readonly pagingState?: Buffer;
  /** The 16 bytes of the trace's id. */
  readonly traceId?: Buffer;
  readonly warnings: readonly string[];
}

export interface ClusterErrorOptions {
  readonly traceId?: Buffer;
  readonly warnings?: readonly string[];
  /** The message is not the cluster's own, and does not say why a replica failed. */
  readonly reasonHidden?: boolean;
  /** The session's own form of the error, for passing it on whole. */
  readonly cause?: unknown;
}

/** An error that the cluster sent. */
export class ClusterError extends Error {
  override readonly name: string = 'ClusterError';
  /** The native protocol's error code, such as 0x2200 for an invalid request. */
  readonly code: number;
  readonly traceId: Buffer | undefined;
  readonly warnings: readonly string[];
  readonly reasonHidden: boolean;

  constructor(code: number, message: string, options: ClusterErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.code = code;
    this.traceId = options.traceId;
    this.warnings = options.warnings ?? [];
    this.reasonHidden = options.reasonHidden ?? false;
  }
}
