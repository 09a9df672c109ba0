import { Matrix, solve } from 'ml-matrix';
import { PRIORS, WORK_KINDS } from './work.ts';

export interface Timing {
  /** Of each of `WORK_KINDS`. */
  readonly amounts: readonly number[];
  readonly elapsedMs: number;
  /** From 0 to 1. */
  readonly trust: number;
}

/** A miss beyond this logarithm pulls no harder, so that one outlier cannot wreck the fit. */
const OUTLIER = 0.35;
const ROUNDS = 8;

/**
 * Each cost is its prior times some factors: one for all costs, one for its family and one of its
 * own. So what one kind of work shows of the cluster's speed carries over to kinds not yet seen.
 * `pull` is how strongly a factor is held to 1.
 */
const FACTORS: readonly { readonly scales: readonly number[]; readonly pull: number }[] = [
  { scales: WORK_KINDS.map(() => 1), pull: 0.1 },
  { scales: WORK_KINDS.map((kind) => Number(PRIORS[kind].family === 'latency')), pull: 0.25 },
  { scales: WORK_KINDS.map((kind) => Number(PRIORS[kind].family === 'volume')), pull: 0.25 },
  ...WORK_KINDS.map((own) => ({ scales: WORK_KINDS.map((kind) => Number(kind === own)), pull: 0.3 })),
];

/** Milliseconds for each of `WORK_KINDS`, by Gauss-Newton steps on a robust loss of the logarithm of time. */
export function fitCosts(timings: readonly Timing[]): number[] {
  let logFactors = FACTORS.map(() => 0);
  for (let round = 0; round < ROUNDS && timings.length > 0; round++) {
    const changes = step(timings, logFactors);
    const damping = Math.min(1, 1.5 / Math.max(...changes.map(Math.abs)));
    logFactors = logFactors.map((value, index) => value + damping * (changes[index] ?? 0));
  }
  return costsFor(logFactors);
}

function costsFor(logFactors: readonly number[]): number[] {
  return WORK_KINDS.map(
    (kind, at) =>
      PRIORS[kind].ms *
      Math.exp(
        dot(
          logFactors,
          FACTORS.map(({ scales }) => scales[at] ?? 0),
        ),
      ),
  );
}

function step(timings: readonly Timing[], logFactors: readonly number[]): number[] {
  const costs = costsFor(logFactors);
  const weighted = timings.map(({ amounts, elapsedMs, trust }) => {
    const predictedMs = dot(costs, amounts);
    const miss = Math.log(elapsedMs / predictedMs);
    const root = Math.sqrt(trust * Math.min(1, OUTLIER / Math.abs(miss)));
    const shares = amounts.map((amount, at) => (root * amount * (costs[at] ?? 0)) / predictedMs);
    return { slopes: FACTORS.map(({ scales }) => dot(scales, shares)), miss: root * miss };
  });
  const slopes = new Matrix(weighted.map((row) => row.slopes)).transpose();
  const pulls = Matrix.diag(FACTORS.map(({ pull }) => pull));
  const curvature = slopes.mmul(slopes.transpose()).add(pulls);
  const gradient = slopes
    .mmul(Matrix.columnVector(weighted.map(({ miss }) => miss)))
    .sub(pulls.mmul(Matrix.columnVector([...logFactors])));
  return solve(curvature, gradient).to1DArray();
}

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] ?? 0) * (b[index] ?? 0);
  return sum;
}
