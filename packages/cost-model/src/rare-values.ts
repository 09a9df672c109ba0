import type { Column } from '@cql-explain/planner/internal';
import type { Estimate } from './estimate.ts';
import { sum } from './extrapolate.ts';
import type { RowTests } from './row-tests.ts';
import { type Sample, type SampledRow, totalWeight } from './sample.ts';

/** How one value shows in a sample. Neighbouring rows with the same value are one sighting. */
interface Sightings {
  count: number;
  /** The rows that the sightings certainly hold, or fill a stretch with. */
  rows: number;
  /** The rows that plain scaling within their partitions makes of them. */
  weight: number;
  readonly partition: number;
  scattered: boolean;
  /** Whether it is in all that was seen of its partition. */
  readonly everywhere: boolean;
  matches: boolean;
}

/** Above this many sightings, plain scaling is the better estimate. */
const FEW_SIGHTINGS = 2;

/**
 * Scaling up a match or two overstates a rare value badly, and scaling up none gives zero. For
 * equality conditions, how often other values repeat in the sample tells how often this one does.
 * People mostly ask for values that exist, and for a value as often as it occurs.
 */
export function adjustForRarity(
  sample: Sample,
  tests: RowTests,
  matched: Estimate,
  seen: number,
  total: number,
): Estimate {
  if (matched.high === matched.low || seen > 50) return matched;
  const sampled = sum(sample.partitions.map(({ rows }) => rows.length));
  const { predicates } = tests;
  if (predicates.length === 0 || predicates.some(({ operator }) => operator !== '=' && operator !== 'in')) {
    const unseenPerRow = sampled === 0 ? 0 : Math.max(0, total / sampled - 1);
    return seen > 0 ? matched : { ...matched, value: Math.min(matched.high, unseenPerRow / 3) };
  }

  const values = sightingsOf(
    sample,
    tests,
    predicates.map(({ column }) => column),
  );
  const asked = predicates.reduce(
    (product, predicate) => product * (predicate.operator === 'in' ? predicate.values.length : 1),
    1,
  );
  const own = values.filter(({ matches }) => matches);
  if (seen === 0) {
    const { typical, large } = unseenSizes(values, sample.coverage);
    const high = Math.max(matched.high, large);
    return { value: Math.min(high, asked * typical), low: 0, high };
  }
  const [only] = own;
  if (only === undefined || own.length > 1 || asked > 1 || only.count > FEW_SIGHTINGS) return matched;
  const value = Math.min(matched.high, sizeOf(only, expectedSightings(values, only.count), sample.coverage));
  return { value, low: Math.min(value, seen), high: matched.high };
}

/** What was sighted, and as much again for each sighting that a like sample of the rest would add. */
function sizeOf({ count, rows, weight }: Sightings, expected: number, coverage: number): number {
  return rows + ((weight / coverage - rows) * expected) / count;
}

/** A value that was sighted in one place only would be unseen without it, so those show what unseen ones are like. */
function unseenSizes(values: readonly Sightings[], coverage: number): { typical: number; large: number } {
  const expected = expectedSightings(values, 0);
  const candidates = values
    .filter(({ scattered }) => !scattered)
    .map((value) => ({
      size: value.count === 1 ? sizeOf(value, expected, coverage) : value.weight,
      // A value that is plain to see in its partition stays unseen only where the whole partition does.
      likelihood: value.weight * (value.count > 1 || value.everywhere ? 1 - coverage : 1),
    }))
    .sort((a, b) => a.size - b.size);
  const total = sum(candidates.map(({ likelihood }) => likelihood));
  function quantile(share: number): number {
    let before = 0;
    for (const { size, likelihood } of candidates) {
      before += likelihood;
      if (before > share * total) return size;
    }
    return 0;
  }
  return { typical: quantile(0.5), large: quantile(0.95) };
}

/**
 * The median sightings to expect of a value that was sighted this often. Good and Turing's counts give
 * the mean and the mean square, and sizes are taken to spread evenly on a logarithmic scale.
 */
function expectedSightings(values: readonly Sightings[], sighted: number): number {
  const [one = 0, two = 0, three = 0] = [1, 2, 3].map(
    (more) => values.filter(({ count }) => count === sighted + more).length,
  );
  if (one < 5 && sighted > 0)
    return sighted * (values.filter(({ count }) => count <= sighted).length > 20 ? 0.3 : 1);
  const mean = ((sighted + 2) * two) / (one + 1);
  const meanSquare = ((sighted + 2) * (sighted + 3) * (three + 0.25)) / (one + 1);
  return Math.min(sighted + 1, mean, mean ** 2 / Math.sqrt(meanSquare));
}

function sightingsOf({ partitions }: Sample, tests: RowTests, columns: readonly Column[]): Sightings[] {
  const values = new Map<string, Sightings>();
  // A few rows may stand for a whole partition that was never entered. They say little about one value.
  const heaviest =
    (2 * sum(partitions.map(({ rows }) => totalWeight(rows)))) /
    sum(partitions.map(({ rows }) => rows.length));
  for (const [partition, { rows }] of partitions.entries()) {
    for (const { key, rows: run } of runsOf(rows, tests, columns)) {
      const [first] = run;
      if (first === undefined) continue;
      const value = values.get(key) ?? {
        count: 0,
        rows: 0,
        weight: 0,
        partition,
        scattered: false,
        everywhere: run.length === rows.length,
        matches: tests.matches(first),
      };
      values.set(key, value);
      const weight = Math.min(totalWeight(run), run.length * heaviest);
      const fills = run.length === rows.length || (run.length > 2 && first.window !== run.at(-1)?.window);
      value.count++;
      value.rows += fills ? weight : run.length;
      value.weight += weight;
      value.scattered ||= value.partition !== partition;
    }
  }
  return [...values.values()];
}

function runsOf(
  rows: readonly SampledRow[],
  tests: RowTests,
  columns: readonly Column[],
): { key: string; rows: SampledRow[] }[] {
  const runs: { key: string; rows: SampledRow[] }[] = [];
  for (const row of rows) {
    const key = tests.keyOf(row, columns);
    const last = runs.at(-1);
    if (last?.key === key) last.rows.push(row);
    else runs.push({ key, rows: [row] });
  }
  return runs;
}
