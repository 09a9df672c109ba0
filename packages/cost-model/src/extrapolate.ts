import { type Estimate, Z_90 } from './estimate.ts';
import { type Sample, type SampledRow, totalWeight } from './sample.ts';

/** Sampled rows that have some property, by partition, each weighted by the rows that it stands for. */
export type Hits = readonly (readonly Pick<SampledRow, 'weight' | 'window'>[])[];

/** Seeing no event leaves room for this many, nineteen times in twenty. */
const UNSEEN_EVENTS = 3;
/** Keys are never spread quite as evenly between windows as within them. */
const INTERPOLATION_DOUBT = 0.15;

/** How many rows of the whole selection have the property. */
export function extrapolate(sample: Sample, hits: Hits): Estimate {
  const { coverage } = sample;
  const totals = hits.map(totalWeight);
  const inSample = sum(totals);
  const seen = sum(hits.map(({ length }) => length));
  const value = inSample / coverage;
  const standsFor = meanWeight(sample) / coverage;
  const hidden = UNSEEN_EVENTS * (standsFor - 1);
  if (value === 0) return { value, low: 0, high: hidden };

  const guessedShare = Math.max(0, inSample - seen) / inSample;
  const variance =
    betweenPartitions(totals, coverage, sample.leading) / value ** 2 +
    betweenWindows(hits) / inSample ** 2 +
    (guessedShare * Math.hypot(sample.doubt, INTERPOLATION_DOUBT)) ** 2;
  const factor = Math.exp(Z_90 * Math.sqrt(variance));
  return {
    value,
    low: Math.min(value, Math.max(seen, value / factor)),
    high: Math.max(value * factor, value + hidden),
  };
}

/** A token range holds a random number of partitions; a spread of named keys holds a fixed one. */
function betweenPartitions(totals: readonly number[], coverage: number, randomCount: boolean): number {
  const mean = randomCount ? 0 : sum(totals) / totals.length;
  return (sum(totals.map((total) => (total - mean) ** 2)) * (1 - coverage)) / coverage ** 2;
}

/** Neighbouring windows would agree if keys were evenly spread, so their differences measure the error. */
function betweenWindows(hits: Hits): number {
  const unseenByWindow: number[] = [];
  let byRow = 0;
  for (const rows of hits) {
    for (const { weight, window } of rows) {
      byRow += weight * (weight - 1);
      if (window !== undefined) unseenByWindow[window] = (unseenByWindow[window] ?? 0) + weight - 1;
    }
  }
  const unseen = Array.from(unseenByWindow, (rows) => rows ?? 0);
  const differences = sum(unseen.map((rows, index) => (rows - (unseen[index - 1] ?? rows)) ** 2)) / 2;
  return Math.max(
    differences,
    unseen.filter((rows) => rows > 0).length < 4 || sum(hits.map(({ length }) => length)) < 50 ? byRow : 0,
  );
}

/** The rows that one sampled row stands for, within its partition. */
function meanWeight({ partitions }: Sample): number {
  let [weight, count] = [0, 0];
  for (const { rows } of partitions) {
    weight += totalWeight(rows);
    count += rows.length;
  }
  return count === 0 ? 1 : weight / count;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
