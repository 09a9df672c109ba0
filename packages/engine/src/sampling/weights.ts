import { type SampledPartition, type SampledRow, sum, totalWeight } from '@cql-explain/cost-model/internal';

/** Weighted rows that stand for a stretch of one partition. */
export interface Sized {
  readonly rows: readonly SampledRow[];
  /** Doubt about their total that their own spread does not show, as the deviation of a logarithm. */
  readonly doubt: number;
}

/** The doubt about what was judged by other parts, without a look at its own size. */
export const GUESS_DOUBT = 0.45;
/** Steps of this size round a circle stay evenly spread, however few are taken. */
export const GOLDEN_RATIO: number = (Math.sqrt(5) - 1) / 2;

/** NaN of none. */
export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** A partition whose size was looked into. It is whole if each row stands only for itself. */
export function sizedPartition(rows: readonly SampledRow[]): SampledPartition {
  return { rows, extent: rows.every(({ weight }) => weight === 1) ? 'whole' : 'estimated' };
}

export function scaled(rows: readonly SampledRow[], factor: number): readonly SampledRow[] {
  return factor === 1 ? rows : rows.map((row) => ({ ...row, weight: row.weight * factor }));
}

/** Makes the rows stand for `size` rows, or for themselves if they are more. */
export function scaledTo(rows: readonly SampledRow[], size: number): readonly SampledRow[] {
  return scaled(rows, Math.max(1, size / Math.max(1, totalWeight(rows))));
}

/** The doubt about the sum of some parts, which err together as they were judged in the same way. */
export function commonDoubt(parts: readonly Sized[]): number {
  const weights = parts.map(({ rows }) => totalWeight(rows));
  return sum(parts.map(({ doubt }, index) => doubt * (weights[index] ?? 0))) / Math.max(1, sum(weights));
}

/** `count` of the items, evenly spaced. */
export function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  if (count >= items.length) return [...items];
  return Array.from(
    { length: count },
    (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)],
  ).filter((item) => item !== undefined);
}
