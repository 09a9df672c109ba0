import { isMultiCell } from '@cql-explain/values/internal';
import type { Table } from '../schema/index.ts';
import { byteCount } from './bind-write.ts';
import type { Mutation, Row } from './mutation.ts';

/** Cassandra's defaults. They apply only to a batch of several partitions. */
export const BATCH_LIMITS = {
  warnBytes: 5120,
  failBytes: 51_200,
  warnUnloggedPartitions: 10,
} as const;

// What Cassandra adds to the values themselves: timestamps, TTLs and deletion times, set or not.
const PARTITION = 8;
const ROW = 21;
const ROW_EXPIRY = 12;
const CELL = 20;
const COLLECTION = 12;
const RANGE_LIST = 4;
const RANGE = 12;
/** A delta travels as one shard: a header, an id, a clock and the count. */
const COUNTER = 36;

/** The size that Cassandra's batch thresholds count. It leaves out the partition key and the column names. */
export function mutationSize(table: Table, { ranges, staticRow, rows }: Mutation): number {
  let size = PARTITION + (staticRow ? rowSize(table, staticRow) : ROW) + (ranges.length > 0 ? RANGE_LIST : 0);
  for (const { start, end } of ranges) size += RANGE + byteCount(start.prefix) + byteCount(end.prefix);
  for (const row of rows) size += rowSize(table, row);
  return size;
}

function rowSize(table: Table, { clustering, liveness, columns }: Row): number {
  let size = ROW + byteCount(clustering) + (liveness?.ttl ? ROW_EXPIRY : 0);
  for (const [name, { cells }] of columns) {
    const type = table.columns.get(name)?.type;
    if (type && isMultiCell(type)) size += COLLECTION;
    for (const { path, value } of cells) {
      size += CELL + (path?.length ?? 0) + (value && table.counter ? COUNTER : (value?.length ?? 0));
    }
  }
  return size;
}
