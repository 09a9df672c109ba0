import type { TraceEvent } from './fetch.ts';
import { addressOf, exchangesOf } from './messages.ts';

/** What one replica did for one read command. */
export interface ReplicaRead {
  readonly node: string;
  /** The bounds of a scan as the trace spells them. Undefined for a partition or index read. */
  readonly range: string | undefined;
  readonly liveRows: number;
  readonly tombstones: number;
  /** From its start to its count, by the replica's clock. */
  readonly elapsedMs: number;
  /** SAI's own account of the rows that it tested, and of their partitions. */
  readonly sai?: { readonly rows: number; readonly partitions: number };
}

/** The reads of one table in one trace. */
export interface TracedReads {
  readonly reads: readonly ReplicaRead[];
  /** Whether every read that the trace shows starting also has its count. */
  readonly accounted: boolean;
  /** The node of each speculative retry. */
  readonly speculations: readonly string[];
  /** Whether replicas differed, so that the coordinator read some data again. */
  readonly reconciled: boolean;
  /** The indexes that replicas read through. */
  readonly indexNames: readonly string[];
  /** The pages that the coordinator fetched for a range: more than one inside an aggregate. */
  readonly rangePages: number;
}

const PARTITION_READ = /^Executing single-partition query on (.+)$/s;
const SCAN = /^Executing seq scan across \d+ sstables for (.+)$/s;
const INDEX_READ = /^Executing read on (\S+) using index(?:es)? (.+)$/;
const COUNT = /^Read (\d+) live(?: rows)? and (\d+) tombstone cells/;
const SAI_COUNT = /^Index query accessed .* post-filtered (\d+) rows? in (\d+) partitions?/;
const SPECULATION = /^speculating read retry on (.+)$/;
const MISMATCH = /^Digest mismatch|for replica filtering protection$/;
const SHORT_READ = /^Requesting (\d+) extra rows .* for short read protection$/;
const RANGES_SUBMITTED = /^Submitted (\d+) concurrent range requests/;

interface OpenRead {
  readonly kind: 'partition' | 'scan' | 'index';
  /** False for the reads of roles, peers or paxos that Cassandra mixes in. */
  readonly ours: boolean;
  readonly range?: string;
}

/** Pairs each count with the read that its thread had started. */
export function readsOf(events: readonly TraceEvent[], table: string, coordinator: string): TracedReads {
  const reads: ReplicaRead[] = [];
  const indexNames = new Set<string>();
  const open = new Map<string, OpenRead & { readonly atMicros: number }>();
  const lastRead = new Map<string, number>();
  const countsByNode = new Map<string, number>();
  let unpaired = 0;

  for (const { source, thread, activity, atMicros } of events) {
    const worker = `${source} ${thread}`;
    const current = open.get(worker);
    const started = startedRead(activity, table);
    // An index read fetches its hits with partition reads that have no count of their own.
    if (started && !(started.kind === 'partition' && current?.kind === 'index')) {
      if (current?.ours) unpaired++;
      open.set(worker, { ...started, atMicros });
    }
    for (const name of INDEX_READ.exec(activity)?.[2]?.split(',') ?? []) indexNames.add(name);

    const count = COUNT.exec(activity);
    if (count) {
      open.delete(worker);
      countsByNode.set(source, (countsByNode.get(source) ?? 0) + 1);
      if (current === undefined) unpaired++;
      if (current?.ours) {
        lastRead.set(worker, reads.length);
        reads.push({
          node: source,
          range: current.range,
          liveRows: Number(count[1]),
          tombstones: Number(count[2]),
          elapsedMs: Math.max(0, atMicros - current.atMicros) / 1000,
        });
      }
    }

    const saiCount = SAI_COUNT.exec(activity);
    const position = lastRead.get(worker) ?? -1;
    const read = reads[position];
    if (saiCount && read)
      reads[position] = { ...read, sai: { rows: Number(saiCount[1]), partitions: Number(saiCount[2]) } };
  }

  for (const { verb, replica } of exchangesOf(events, coordinator)) {
    if (verb === 'READ' || verb === 'RANGE') countsByNode.set(replica, (countsByNode.get(replica) ?? 0) - 1);
  }
  const rangeCommands = captures(events, RANGES_SUBMITTED).reduce((sum, count) => sum + Number(count), 0);
  // Above ONE, a filtered scan fetches the rest of the partition in which its page ends, even when the
  // replicas agree. The next page reads those rows again, so they are left out here.
  const scans = reads.filter(({ range }) => range !== undefined);
  const needed = scans.length > 0 ? scans : reads;
  return {
    reads: needed,
    accounted:
      unpaired === 0 &&
      [...open.values()].every(({ ours }) => !ours) &&
      [...countsByNode.values()].every((surplus) => surplus >= 0) &&
      reads.length >= rangeCommands,
    speculations: captures(events, SPECULATION).map(addressOf),
    reconciled:
      events.some(({ activity }) => MISMATCH.test(activity)) ||
      captures(events, SHORT_READ).length > reads.length - needed.length,
    indexNames: [...indexNames],
    rangePages: events.filter(({ activity }) => activity === 'Computing ranges to query').length,
  };
}

function startedRead(activity: string, table: string): OpenRead | undefined {
  const range = SCAN.exec(activity)?.[1];
  if (range !== undefined) return { kind: 'scan', ours: true, range };
  if (INDEX_READ.test(activity)) return { kind: 'index', ours: true };
  const partitionTable = PARTITION_READ.exec(activity)?.[1];
  return partitionTable === undefined ? undefined : { kind: 'partition', ours: partitionTable === table };
}

function captures(events: readonly TraceEvent[], pattern: RegExp): string[] {
  return events.flatMap(({ activity }) => pattern.exec(activity)?.[1] ?? []);
}
