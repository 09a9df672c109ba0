import type { Value } from '@cql-explain/values';

/** Why a write leaves a tombstone, at once or when a TTL runs out. */
export type TombstoneCause =
  | 'partition-delete'
  | 'range-delete'
  | 'row-delete'
  /** A column, an element or a field that is deleted, or taken out with `-`. */
  | 'column-delete'
  | 'null'
  | 'collection-overwrite'
  | 'ttl'
  | 'default-ttl'
  /** The base row got another value in a column of the view's key. */
  | 'view-key-change'
  /** The base row left the view. */
  | 'view-row-delete';

/** Hides everything under it whose timestamp is not greater. */
export interface Deletion {
  /** Microseconds. */
  readonly timestamp: bigint;
  /** Seconds since the epoch. */
  readonly deletedAt: number;
  readonly cause?: TombstoneCause | undefined;
}

export interface Liveness {
  /** Microseconds. */
  readonly timestamp: bigint;
  /** Seconds, or 0 for none. */
  readonly ttl: number;
  /** The second since the epoch from which this is dead; `Infinity` if it has no TTL and is no tombstone. */
  readonly deadAt: number;
  readonly cause?: TombstoneCause | undefined;
}

export interface Cell extends Liveness {
  /** A set's element, a map's key, a list's 16-byte place or a UDT field's 2-byte position; otherwise null. */
  readonly path: Buffer | null;
  /** Null is a tombstone. Empty in a set. For a counter, an 8-byte delta to add to the stored total. */
  readonly value: Value;
}

/** A plain column has one cell and no deletion. An unfrozen collection or UDT has its cells in path order. */
export interface ColumnData {
  readonly deletion: Deletion | null;
  readonly cells: readonly Cell[];
}

/** A change to a row, or a stored row: the merge of its changes. */
export interface Row {
  /** Empty for the static row, and in a table without clustering columns. */
  readonly clustering: readonly Buffer[];
  /** What INSERT adds to keep a row alive without cells. In a view, `deadAt: 0` marks an entry that moved. */
  readonly liveness: Liveness | null;
  readonly deletion: Deletion | null;
  readonly columns: ReadonlyMap<string, ColumnData>;
}

export interface RangeBound {
  /** Leading clustering values; none for an open end. */
  readonly prefix: readonly Buffer[];
  readonly inclusive: boolean;
}

/** `start` comes before `end` in the table's own order, DESC columns included. */
export interface RangeDeletion {
  readonly start: RangeBound;
  readonly end: RangeBound;
  readonly deletion: Deletion;
}

/** Everything that a write changes in one partition of one table or view. */
export interface Mutation {
  readonly keyspace: string;
  readonly table: string;
  /** One value for each partition key column. */
  readonly partitionKey: readonly Buffer[];
  readonly deletion: Deletion | null;
  readonly ranges: readonly RangeDeletion[];
  readonly staticRow: Row | null;
  readonly rows: readonly Row[];
}
