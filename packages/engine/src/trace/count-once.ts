import { sum } from '@cql-explain/cost-model/internal';
import type { ReplicaRead, TracedReads } from './reads.ts';

/** A count that lies between two numbers, and is known where they are equal. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

export interface CountedRun {
  /** One trace for each page, in order. */
  readonly pages: readonly TracedReads[];
  /** How many replicas each command goes to. */
  readonly replicasPerRead: number;
  /** The rows at which a replica ends a page. Undefined where LIMIT can end one sooner. */
  readonly pageSize: number | undefined;
  /** Whether it walks the ring, and so reads ranges ahead that the next page reads again. */
  readonly walksRing: boolean;
}

export type Measure = (read: ReplicaRead) => number;

const NONE: Bounds = { low: 0, high: 0 };

/** Adds up a measure so that each piece of data counts once, however often it was read. */
export function countOnce(run: CountedRun, measure: Measure): Bounds {
  const scans = run.pages.some(({ reads }) => reads.some(({ range }) => range !== undefined));
  if (scans) return countScan(run, measure);
  return total(
    run.pages.map((page, position) => {
      const count = withoutReplicas(page.reads, page, run.replicasPerRead, measure);
      // An index read does not name its range, so what was read ahead cannot be picked out.
      const followed = position < run.pages.length - 1 || page.rangePages > 1;
      const readAhead =
        run.walksRing && followed && page.reads.length > run.replicasPerRead * page.rangePages;
      return readAhead ? { low: 0, high: count.high } : count;
    }),
  );
}

/** Replicas that agree report the same counts, so each count is there once for each of them. */
function withoutReplicas(
  reads: readonly ReplicaRead[],
  page: TracedReads,
  replicas: number,
  measure: Measure,
): Bounds {
  const values = reads.map(measure).sort((a, b) => a - b);
  const repeats = new Map<number, number>();
  for (const value of values) repeats.set(value, (repeats.get(value) ?? 0) + 1);

  const strays = sum([...repeats.values()].map((count) => count % replicas));
  const retries = page.speculations.length;
  if (page.reconciled || strays > retries) {
    const most = Math.ceil(values.length / replicas);
    const fewest = page.reconciled ? Math.min(1, most) : most;
    return { low: sum(values.slice(0, fewest)), high: sum(values.slice(-most)) };
  }

  // Retries that make a whole extra set hide among the commands. A command is retried at most once.
  const hidden = Math.floor((retries - strays) / replicas);
  const commands = [...repeats].flatMap(([value, count]) => copies(value, Math.floor(count / replicas)));
  const suspects = [...repeats].flatMap(([value, count]) =>
    copies(value, Math.max(0, Math.floor(count / replicas) - Math.ceil(count / (replicas + 1)))),
  );
  if (hidden === 0) return { low: sum(commands), high: sum(commands) };
  return {
    low: sum(commands) - sum(suspects.slice(-hidden)),
    high: sum(commands) - sum(suspects.slice(0, hidden)),
  };
}

/** All reads that end at one token: from the range's start, or resumed at the previous page's last row. */
interface RangeReads {
  readonly fromStart: ReplicaRead[];
  readonly resumed: Bounds[];
  readonly starts: Set<bigint>;
}

const RANGE_START = /^[([](?:min|max)\((-?\d+)\), /;
const RANGE_END = /, (?:min|max)\((-?\d+)\)[)\]]$/;
const RING_END = -(2n ** 63n);

function countScan(run: CountedRun, measure: Measure): Bounds {
  const ranges = [...groupByRangeEnd(run, measure)].sort(([a], [b]) => Number(a - b));
  const counts = ranges.map(([, range], position) => countRange(range, position === 0, run, measure));
  const tiles = ranges.every(([, { starts }], position) => {
    const [start, other] = starts;
    const previousEnd = ranges[position - 1]?.[0];
    return start !== undefined && other === undefined && (previousEnd === undefined || start >= previousEnd);
  });
  return tiles
    ? total(counts)
    : { low: Math.max(0, ...counts.map(({ low }) => low)), high: total(counts).high };
}

function groupByRangeEnd(run: CountedRun, measure: Measure): Map<bigint, RangeReads> {
  const ranges = new Map<bigint, RangeReads>();
  for (const page of run.pages) {
    const byText = new Map<string, ReplicaRead[]>();
    for (const read of page.reads)
      byText.set(read.range ?? '', [...(byText.get(read.range ?? '') ?? []), read]);
    for (const [text, reads] of byText) {
      const end = BigInt(RANGE_END.exec(text)?.[1] ?? RING_END);
      const key = end === RING_END ? -RING_END : end;
      const range = ranges.get(key) ?? { fromStart: [], resumed: [], starts: new Set() };
      ranges.set(key, range);
      const start = RANGE_START.exec(text)?.[1];
      if (start === undefined) {
        range.resumed.push(withoutReplicas(reads, page, run.replicasPerRead, measure));
      } else {
        range.starts.add(BigInt(start));
        range.fromStart.push(...reads);
      }
    }
  }
  return ranges;
}

function countRange(
  { fromStart, resumed }: RangeReads,
  first: boolean,
  run: CountedRun,
  measure: Measure,
): Bounds {
  const values = fromStart.map(measure);
  const start = values.length === 0 ? NONE : { low: Math.min(...values), high: Math.max(...values) };
  if (resumed.length === 0) return start;
  // A page always uses all of its first range.
  if (first) return total([start, ...resumed]);
  const { pageSize } = run;
  const readToItsEnd =
    pageSize !== undefined && values.length > 0 && fromStart.every(({ liveRows }) => liveRows < pageSize);
  if (readToItsEnd) return start;
  // The page ended somewhere inside what was read, and the next one read the remainder again.
  return total([{ low: 0, high: start.high }, ...resumed]);
}

function total(parts: readonly Bounds[]): Bounds {
  return { low: sum(parts.map(({ low }) => low)), high: sum(parts.map(({ high }) => high)) };
}

function copies(value: number, count: number): number[] {
  return Array.from({ length: count }, () => value);
}
