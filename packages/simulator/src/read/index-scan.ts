import {
  type IndexAccess,
  type PartitionKey,
  type Predicate,
  type Row,
  selectsClustering,
} from '@cql-explain/planner/internal';
import type { Log } from '../coordinator/coordinator.ts';
import type { Partition } from '../storage/partition.ts';
import type { TableStore } from '../storage/table-store.ts';
import { byLevel, type Command, passes, type Read } from './command.ts';
import { searchIndexes } from './index-search.ts';
import { nearestRows } from './nearest.ts';
import { type Item, itemsOf, logPartitionRead, type Run } from './scan.ts';
import { tracedIndexes } from './trace-text.ts';

const ROWS_PER_FETCH = 100;

/** What SAI reports of its own work. */
export interface IndexWork {
  rows: number;
  partitions: number;
}

/**
 * The tests that an index read applies before rows are counted as read, and those that come after.
 * SAI and SASI filter for themselves, while a legacy index answers one condition.
 */
export function splitPredicates({ plan, bound, unitesIndexes }: Read): {
  early: Predicate[];
  late: Predicate[];
} {
  const filtersItself = plan.index !== undefined && plan.index.kind !== 'legacy';
  const isEarly = (predicate: Predicate): boolean =>
    !(unitesIndexes && predicate.column.kind === 'regular') &&
    (bound.indexPredicates.includes(predicate) || (filtersItself && predicate.operator !== 'in'));
  const all = [...bound.indexPredicates, ...bound.filters];
  return { early: all.filter(isEarly), late: all.filter((predicate) => !isEarly(predicate)) };
}

/** Reads the rows that an index points to. */
export function* indexScan(
  store: TableStore,
  command: Command,
  access: IndexAccess,
  work: IndexWork,
  log: Log,
): Generator<Run> {
  const { read } = command;
  const { table } = read.plan;
  const [names] = tracedIndexes(access);
  const noun = access.kind === 'sai' && access.indexes.length > 1 ? 'indexes' : 'index';
  log?.(`Executing read on ${table.keyspace}.${table.name} using ${noun} ${names}`);
  if (access.kind === 'legacy') logPartitionRead(log, `${table.name}.${names}`, 'slices');

  const early = byLevel(splitPredicates(read).early);
  const found = candidates(store, command);
  let previous: Partition | undefined;
  for (const { partition, items } of read.bound.annVector ? nearestRows(found, command, early) : found) {
    if (access.kind === 'sai' || partition !== previous) {
      logPartitionRead(log, table.name, access.kind !== 'sasi' && Array.isArray(items) ? 'names' : 'slices');
    }
    previous = partition;
    work.partitions++;
    const { key, staticRow } = partition;
    const open = passes(early.partition, { key, staticRow, row: undefined }, read.now);
    if (!Array.isArray(items)) {
      if (open)
        yield {
          partition,
          items: sift(items, (row) => passes(early.row, { key, staticRow, row }, read.now), work),
        };
      continue;
    }
    const kept = [
      ...sift(items, (row) => open && passes(early.row, { key, staticRow, row }, read.now), work),
    ];
    if (kept.length > 0) yield { partition, items: kept };
    // SAI also tries the static row of a partition in which no row passed.
    else work.rows++;
  }
}

function* sift(items: Iterable<Item>, keeps: (row: Row) => boolean, work: IndexWork): Generator<Item> {
  for (const item of items) {
    if (item !== 'range-tombstone') work.rows++;
    if (item === 'range-tombstone' || keeps(item)) yield item;
  }
}

/** The rows that the indexes give, as arrays; or, for a static or key column, whole partitions. */
function* candidates(store: TableStore, command: Command): Generator<Run> {
  const { plan, bound, now } = command.read;
  const { postings, wholePartitions, others } = searchIndexes(store, command);
  const fetchSize = Math.min(ROWS_PER_FETCH, command.limits.rows);
  let partition: Partition | undefined;
  let rows: Row[] = [];
  for (const { key, position } of postings) {
    if (isBeyond(command, key)) break;
    const isNew = key !== partition?.key;
    if (partition && rows.length > 0 && (isNew || rows.length === fetchSize)) {
      yield { partition, items: rows };
      rows = [];
    }
    if (isNew) partition = store.partition(key);
    if (!partition) continue;
    if (wholePartitions) {
      if (isNew) yield { partition, items: itemsOf(store, partition, command) };
    } else if (!('side' in position) && selectsClustering(plan.table, bound.clustering, position)) {
      const row = partition.row(position);
      if (row && passes(others, { key, staticRow: partition.staticRow, row }, now)) rows.push(row);
    }
  }
  if (partition && rows.length > 0) yield { partition, items: rows };
}

function isBeyond(command: Command, key: PartitionKey): boolean {
  return command.key ? !command.key.key.equals(key.key) : key.token > command.bounds.last;
}
