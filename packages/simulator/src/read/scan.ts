import type { Row } from '@cql-explain/planner/internal';
import type { Log } from '../coordinator/coordinator.ts';
import { type Edge, holdsToken, type PositionOrder, type Span, spanOf } from '../storage/order.ts';
import type { Partition } from '../storage/partition.ts';
import type { TableStore } from '../storage/table-store.ts';
import type { Command } from './command.ts';
import { describeRange } from './trace-text.ts';

/** A row, dead or alive, or one end of a range tombstone. */
export type Item = Row | 'range-tombstone';

/** Some of a partition's items. An index read may give several runs of one partition, one after another. */
export interface Run {
  readonly partition: Partition;
  readonly items: Iterable<Item>;
}

/** Reads without an index. */
export function* scan(store: TableStore, command: Command, log: Log): Generator<Run> {
  const { key, bounds, resume, read } = command;
  if (key) {
    logPartitionRead(log, store.table.name, read.bound.clustering.kind);
    const partition = store.partition(key);
    if (partition) yield { partition, items: itemsOf(store, partition, command) };
    return;
  }
  log?.(`Executing seq scan across 0 sstables for ${describeRange(command)}`);
  const from = resume && holdsToken(bounds, resume.key.token) ? resume.key : undefined;
  for (const partition of store.partitions(bounds, from)) {
    yield { partition, items: itemsOf(store, partition, command) };
  }
}

export function logPartitionRead(log: Log, table: string, selection: 'names' | 'slices'): void {
  if (!log) return;
  log(`Executing single-partition query on ${table}`);
  log('Acquiring sstable references');
  if (selection === 'names') log('Merging memtable contents');
  else {
    log('Skipped 0/0 non-slice-intersecting sstables, included 0 due to tombstones');
    log('Merged data from memtables and 0 sstables');
  }
}

/** What lies in the command's slices of a partition, in the order of reading. */
export function* itemsOf(store: TableStore, partition: Partition, command: Command): Generator<Item> {
  const { plan, now } = command.read;
  const direction = plan.reversed ? -1 : 1;
  const purgedBefore = now - plan.table.options.gcGraceSeconds;
  for (const span of spansOf(store.compare, partition, command)) {
    const edges = tombstoneEdges(store.compare, partition, span, plan.reversed, purgedBefore);
    let edge = edges.next();
    for (const row of partition.rows(span, plan.reversed)) {
      for (; !edge.done && store.compare(edge.value, row.clustering) * direction < 0; edge = edges.next()) {
        yield 'range-tombstone';
      }
      yield row;
    }
    for (; !edge.done; edge = edges.next()) yield 'range-tombstone';
  }
}

function spansOf(compare: PositionOrder, partition: Partition, { read, resume }: Command): Span[] {
  const { reversed } = read.plan;
  let spans = read.bound.clustering.slices.map(({ start, end }) => spanOf(start, end));
  if (resume?.key.key.equals(partition.key.key)) {
    const edge: Edge = { prefix: resume.clustering, side: reversed ? -1 : 1 };
    spans = spans
      .map(({ start, end }) =>
        reversed
          ? { start, end: compare(edge, end) < 0 ? edge : end }
          : { start: compare(edge, start) > 0 ? edge : start, end },
      )
      .filter(({ start, end }) => compare(start, end) < 0);
  }
  return reversed ? spans.reverse() : spans;
}

/** Where one range tombstone ends just as the next begins, the two ends are one. */
function* tombstoneEdges(
  compare: PositionOrder,
  partition: Partition,
  span: Span,
  reversed: boolean,
  purgedBefore: number,
): Generator<Edge> {
  let last: Edge | undefined;
  for (const { start, end, deletion } of partition.deletedSpans(span, reversed)) {
    if (deletion.deletedAt < purgedBefore) continue;
    const [open, close] = reversed ? [end, start] : [start, end];
    if (!last || compare(last, open) !== 0) yield open;
    yield close;
    last = close;
  }
}
