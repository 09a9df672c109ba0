import { median } from './estimates/statistics.ts';

/** The median, with the ranks that bound it at 95% whatever the distribution. */
export function medianWithRange(ratios: readonly number[]): string {
  const sorted = ratios.toSorted((a, b) => a - b);
  const margin = Math.ceil(0.98 * Math.sqrt(sorted.length));
  const [low, high] = [-margin, margin].map(
    (offset) => sorted[(sorted.length >> 1) + offset]?.toFixed(3) ?? '?',
  );
  return `${median(ratios).toFixed(3)} (${low} to ${high})`;
}
