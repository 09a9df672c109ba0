import type { Consistency } from '@cql-explain/values';

export type WriteType =
  'SIMPLE' | 'BATCH' | 'UNLOGGED_BATCH' | 'COUNTER' | 'BATCH_LOG' | 'CAS' | 'VIEW' | 'CDC';

/** The errors that carry nothing but their text. */
export type PlainErrorCode =
  | 'server-error'
  | 'protocol-error'
  | 'bad-credentials'
  | 'overloaded'
  | 'is-bootstrapping'
  | 'truncate-error'
  | 'cdc-write-failure'
  | 'syntax-error'
  | 'unauthorized'
  | 'invalid'
  | 'config-error';

export interface ReplicaCounts {
  readonly consistency: Consistency;
  readonly received: number;
  readonly blockFor: number;
}

export interface ReplicaFailure {
  readonly address: string;
  /** Cassandra's reason code: 0 unknown, 1 too many tombstones, 2 timeout, and so on. */
  readonly reason: number;
}

/** v5 lists the replicas that failed. Earlier versions only count them, and are sent a list's length. */
export type Failures = number | readonly ReplicaFailure[];

export type ErrorDetail =
  | { readonly code: PlainErrorCode }
  | {
      readonly code: 'unavailable';
      readonly consistency: Consistency;
      readonly required: number;
      readonly alive: number;
    }
  | (ReplicaCounts & {
      readonly code: 'write-timeout';
      readonly writeType: WriteType;
      /** v5 only, and only for the write type CAS. */
      readonly contentions?: number | undefined;
    })
  | (ReplicaCounts & { readonly code: 'read-timeout'; readonly dataPresent: boolean })
  | (ReplicaCounts & {
      readonly code: 'read-failure';
      readonly failures: Failures;
      readonly dataPresent: boolean;
    })
  | (ReplicaCounts & {
      readonly code: 'write-failure';
      readonly failures: Failures;
      readonly writeType: WriteType;
    })
  | (ReplicaCounts & { readonly code: 'cas-write-unknown' })
  | {
      readonly code: 'function-failure';
      readonly keyspace: string;
      readonly name: string;
      readonly argumentTypes: readonly string[];
    }
  /** `table` is empty where the keyspace is what exists. */
  | { readonly code: 'already-exists'; readonly keyspace: string; readonly table: string }
  | { readonly code: 'unprepared'; readonly id: Buffer };

export type ErrorMessage = { readonly kind: 'error'; readonly text: string } & ErrorDetail;
