/** The factor by which an estimate misses. Counts below one count as one; an unknown misses without limit. */
export function qError(estimate: number | null, truth: number, floor: number = 1): number {
  if (estimate === null) return Number.POSITIVE_INFINITY;
  const ratio = Math.max(floor, estimate) / Math.max(floor, truth);
  return Math.max(ratio, 1 / ratio);
}

export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))] ?? Number.NaN;
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export function medianAndP90(values: readonly number[]): string {
  return values.length === 0
    ? 'not run'
    : `${median(values).toFixed(2)} / ${quantile(values, 0.9).toFixed(2)}`;
}

export function percent(outcomes: readonly boolean[]): string {
  return `${Math.round((100 * outcomes.filter(Boolean).length) / outcomes.length)}%`;
}

export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}
