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
  const value = Math.min(
    matched.high,
    Math.max(seen, once > 0 ? asked : 0) + expected * unseenPerRow * (seen === 0 ? asked / 2 : 1),
  );
  return { value, low: Math.min(value, seen), high: matched.high };
}
