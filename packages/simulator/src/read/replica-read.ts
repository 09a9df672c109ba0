import { print } from '@cql-explain/grammar';
import type { PartitionKey, Row } from '@cql-explain/planner/internal';
import type { Log } from '../coordinator/coordinator.ts';
import type { Partition } from '../storage/partition.ts';
import type { TableStore } from '../storage/table-store.ts';
import { byLevel, type Command, type Found, type FoundRow, passes, type Read } from './command.ts';
import { type IndexWork, indexScan, splitPredicates } from './index-scan.ts';
import { type Run, scan } from './scan.ts';
import { Tally, TOMBSTONE_FAILURE_THRESHOLD, TOMBSTONE_WARN_THRESHOLD } from './tally.ts';
import { plural } from './trace-text.ts';

export interface ReplicaAnswer extends Found {
  /** Whether it gave up among too many tombstones. */
  readonly failed: boolean;
  readonly warning: string | undefined;
}

/** Runs a command on one node's data. */
export function readReplica(store: TableStore, command: Command, log: Log): ReplicaAnswer {
  const { read } = command;
  const { index } = read.plan;
  const began = performance.now();
  const work: IndexWork = { rows: 0, partitions: 0 };
  const collector = new Collector(command);
  collector.consume(index ? indexScan(store, command, index, work, log) : scan(store, command, log));

  const { liveRows, tombstones, overwhelmed } = collector.tally;
  const counts = `Read ${liveRows} live rows and ${tombstones} tombstone cells`;
  const warns = tombstones > TOMBSTONE_WARN_THRESHOLD;
  if (overwhelmed) {
    log?.(
      `Scanned over ${TOMBSTONE_FAILURE_THRESHOLD} tombstones for query ${queryText(read)}; query aborted (see tombstone_failure_threshold)`,
    );
  }
  log?.(warns ? `${counts} (see tombstone_warn_threshold)` : counts);
  if (index?.kind === 'sai') {
    const micros = Math.round((performance.now() - began) * 1000);
    log?.(
      `Index query accessed memtable indexes, 0 SSTable indexes, and 0 segments, post-filtered ${plural(work.rows, 'row')} in ${plural(work.partitions, 'partition')}, and took ${micros} microseconds.`,
    );
  }
  const warning = warns
    ? `${counts} for query ${queryText(read)}; token ${collector.lastKey?.token} (see tombstone_warn_threshold)`
    : undefined;
  return { rows: collector.rows, stopped: collector.stopped, failed: overwhelmed, warning };
}

function queryText({ plan }: Read): string {
  return print(plan.statement).slice(0, 512);
}

interface OpenPartition {
  readonly partition: Partition;
  readonly staticRow: Row | undefined;
  /** How many more rows it may give. */
  left: number;
  /** Whether its static values stand as a row of their own, unless a real row turns up. */
  staticOnly: boolean;
}

/** Counts what storage gives, filters it, and stops at the limits: in that order, as a replica does. */
class Collector {
  readonly rows: FoundRow[] = [];
  readonly tally: Tally;
  stopped = false;
  lastKey: PartitionKey | undefined;
  readonly #command: Command;
  readonly #filters: ReturnType<typeof byLevel>;
  readonly #groupsComplete: ((row: FoundRow) => boolean) | undefined;

  constructor(command: Command) {
    this.#command = command;
    this.tally = new Tally(command.read);
    this.#filters = byLevel(splitPredicates(command.read).late);
    this.#groupsComplete = command.limits.groupCounter?.();
  }

  get #done(): boolean {
    return this.stopped || this.tally.overwhelmed;
  }

  consume(runs: Iterable<Run>): void {
    let open: OpenPartition | undefined;
    for (const run of runs) {
      if (run.partition !== open?.partition) {
        this.#close(open);
        if (this.#done) return;
        open = this.#open(run);
      }
      if (open.left > 0) this.#readRows(open, run);
      if (this.#done) return;
    }
    this.#close(open);
  }

  #open({ partition, items }: Run): OpenPartition {
    const { read, resume, limits } = this.#command;
    const { key } = partition;
    const staticRow = read.readsStatics ? partition.staticRow : undefined;
    const resumed = resume?.key.key.equals(key.key) ? resume : undefined;
    const skipped = { partition, staticRow, left: 0, staticOnly: false };
    if (resumed?.leftInPartition === 0) return skipped;
    this.lastKey = key;
    const hasStatics = staticRow !== undefined && this.tally.count(staticRow, true);
    if (!passes(this.#filters.partition, { key, staticRow, row: undefined }, read.now)) {
      // Cassandra has by then looked at the first row, to see whether the partition is empty.
      const [first] = staticRow || partition.deletion ? [] : items;
      if (first) this.tally.count(first);
      return skipped;
    }
    const staticOnly = hasStatics && !resumed && read.plan.returnsStaticOnlyRows;
    return { partition, staticRow, left: resumed?.leftInPartition ?? limits.perPartition, staticOnly };
  }

  #readRows(open: OpenPartition, { partition, items }: Run): void {
    for (const item of items) {
      if (this.tally.count(item)) {
        const found = { key: partition.key, staticRow: open.staticRow, row: item };
        if (passes(this.#filters.row, found, this.#command.read.now)) {
          open.staticOnly = false;
          open.left--;
          this.#take(found);
        }
      }
      if (open.left === 0 || this.#done) return;
    }
  }

  #close(open: OpenPartition | undefined): void {
    if (open?.staticOnly) this.#take({ key: open.partition.key, staticRow: open.staticRow, row: undefined });
  }

  #take(found: FoundRow): void {
    this.rows.push(found);
    this.stopped = this.#groupsComplete?.(found) || this.rows.length >= this.#command.limits.rows;
  }
}
