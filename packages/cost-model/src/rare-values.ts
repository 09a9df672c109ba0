import type { Column } from '@cql-explain/planner/internal';
import type { Estimate } from './estimate.ts';
import type { RowTests } from './row-tests.ts';
import type { Sample } from './sample.ts';

/** Above this many matches in the sample, plain scaling is the better estimate. */
const FEW_MATCHES = 2;

/**
 * Scaling up a match or two overstates a rare value badly, and scaling up none gives zero. For
 * equality conditions, how often other values repeat in the sample tells how often this one does.
 */
export function adjustForRarity(
  sample: Sample,
  tests: RowTests,
  matched: Estimate,
  seen: number,
  total: number,
): Estimate {
  if (seen > FEW_MATCHES || matched.high === matched.low) return matched;
  const rows = sample.partitions.flatMap((partition) => partition.rows);
  const unseenPerRow = rows.length === 0 ? 0 : Math.max(0, total / rows.length - 1);
  const { predicates } = tests;
  const equalities =
    predicates.length > 0 && predicates.every(({ operator }) => operator === '=' || operator === 'in');
  if (!equalities)
    return seen > 0 ? matched : { ...matched, value: Math.min(matched.high, unseenPerRow / 3) };

  const columns = predicates.map(({ column }) => column);
  const clump = typicalClump(sample, tests, columns);
  const counts = new Map<string, number>();
  for (const key of rows.map((row) => tests.keyOf(row, columns))) counts.set(key, (counts.get(key) ?? 0) + 1);
  function valuesSeen(times: number): number {
    return [...counts.values()].filter((count) => count === times).length;
  }

  // Good and Turing's expected count, in a sample of this size, of a value that was seen this often.
  const [once, twice] = [valuesSeen(1), valuesSeen(2)];
  const expected =
    seen === 0
      ? Math.min(0.5, (2 * twice) / (once + 1))
      : Math.min(seen, ((seen + 1) * valuesSeen(seen + 1) + seen * 0.5) / (valuesSeen(seen) + 0.5));
  const asked = predicates.reduce(
    (product, predicate) => product * (predicate.operator === 'in' ? predicate.values.length : 1),
    1,
  );
  // People mostly ask for values that exist.
  const high = matched.high * (seen === 0 ? clump : 1);
  const value = Math.min(
    high,
    Math.max(seen, once > 0 || clump > 1 ? asked * clump : 0) +
      expected * unseenPerRow * (seen === 0 ? asked / 2 : 1),
  );
  return { value, low: Math.min(value, seen), high };
}

/**
 * A value that follows the key comes in one clump, which a sample finds whole or misses whole. This
 * is the size of the clump around a typical row, among values that were seen in one partition only.
 */
function typicalClump({ partitions }: Sample, tests: RowTests, columns: readonly Column[]): number {
  const values = new Map<string, { readonly partition: number; rows: number; scattered: boolean }>();
  for (const [position, { rows }] of partitions.entries()) {
    for (const row of rows) {
      const key = tests.keyOf(row, columns);
      const value = values.get(key) ?? { partition: position, rows: 0, scattered: false };
      values.set(key, value);
      value.rows++;
      value.scattered ||= value.partition !== position;
    }
  }
  const sizes = [...values.values()].flatMap(({ rows, scattered }) =>
    scattered ? [] : Array.from({ length: rows }, () => rows),
  );
  return partitions.length > 1 ? (sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1) : 1;
}
