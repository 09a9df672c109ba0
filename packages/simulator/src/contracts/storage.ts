import type { Deletion, Mutation, RangeBound, Row, Table } from '@cql-explain/planner/internal';
import type { WriteType } from '@cql-explain/protocol';
import type { Value } from '@cql-explain/values';

/**
 * A partition as its replicas together know it, at the time of each call. Rows keep their dead
 * cells, and carry as their own `deletion` any partition or range deletion that covers them.
 */
export interface PartitionReader {
  readonly partitionKey: readonly Buffer[];
  deletion(): Deletion | null;
  staticRow(): Row | undefined;
  /** Where only a covering deletion exists, a row that holds just that. */
  row(clustering: readonly Buffer[]): Row | undefined;
  /** In the table's order. Without bounds, all of them. */
  rows(start?: RangeBound, end?: RangeBound): Iterable<Row>;
}

export interface WriteOptions {
  /** What a timeout reports. BATCH goes through the batch log, and CAS commits a Paxos round. */
  readonly type: WriteType;
  /** What the mutations cause in views. These follow their base and never fail the request. */
  readonly viewMutations?: readonly Mutation[];
}

export interface Storage {
  /** For read-before-write. It checks no consistency level and leaves no trace event. */
  read(table: Table, partitionKey: readonly Buffer[]): PartitionReader;
  /** In token order. Like `read`, it is no request of its own. */
  partitions(table: Table): Iterable<PartitionReader>;
  /**
   * Sends mutations to their replicas at the request's consistency level, and traces that. Throws
   * Unavailable before it writes anything, or a write timeout after it has written everything.
   */
  write(mutations: readonly Mutation[], options: WriteOptions): void;
  /** Writes with no consistency level and no trace, to fill a new view. */
  backfill(mutations: readonly Mutation[]): void;
  /** Opens a conditional write: checks the serial and commit levels, and traces Paxos and the read. */
  beginPaxos(table: Table, partitionKey: readonly Buffer[]): PartitionReader;
}

/** A row of a table that is computed on demand: whole values by column name, the key included. */
export type ComputedRow = ReadonlyMap<string, Value>;
