import { type Estimate, Z_90 } from './estimate.ts';

/** Milliseconds for one unit of each kind of work, before anything is learnt. */
const PRIOR_COSTS = {
  /** A round trip to the coordinator: one for each page. */
  requests: 1,
  partitionReads: 0.15,
  rangeReads: 0.5,
  partitionsScanned: 0.003,
  rowsRead: 0.001,
  rowsReturned: 0.001,
  bytesReturned: 0.00002,
  tombstones: 0.001,
  saiRows: 0.012,
  otherIndexRows: 0.02,
  mutations: 0.1,
  paxosRounds: 1.5,
  bytesWritten: 0.00002,
  /** A wait for a second replica, for each read or write that has one. */
  replicaWaits: 0.6,
} as const;

export type WorkKind = keyof typeof PRIOR_COSTS;
export type Work = Readonly<Partial<Record<WorkKind, number>>>;

export interface Observation {
  readonly work: Work;
  readonly replicas: number;
  readonly elapsedMs: number;
}

export type ObservationSource = 'probe' | 'analyze';

const KINDS = Object.keys(PRIOR_COSTS) as WorkKind[];
/** Work that every replica repeats. They do it side by side, but the slowest sets the pace. */
const REPLICATED: ReadonlySet<WorkKind> = new Set([
  'partitionsScanned',
  'rowsRead',
  'tombstones',
  'saiRows',
  'otherIndexRows',
]);
const EXTRA_REPLICA_COST = 0.5;

const KEPT: Readonly<Record<ObservationSource, number>> = { probe: 200, analyze: 200 };
/** Probes are many and alike, and an ANALYZE is the real thing. */
const TRUST: Readonly<Record<ObservationSource, number>> = { probe: 0.15, analyze: 1 };
/** A miss beyond this logarithm pulls no harder, so that one outlier cannot wreck the model. */
const OUTLIER = 0.4;
const PULL_TO_PRIOR = 0.6;

/** Time as a sum of costs for each kind of work, fitted to what was measured on this cluster. */
export class CostModel {
  readonly #observations: Record<ObservationSource, Observation[]> = { probe: [], analyze: [] };
  #fit: Fit | undefined;
  #unfitted = 0;

  observe(source: ObservationSource, observation: Observation): void {
    if (!(observation.elapsedMs > 0)) return;
    const kept = this.#observations[source];
    kept.push(observation);
    if (kept.length > KEPT[source]) kept.shift();
    // A few more probes among hundreds change nothing, and fitting for each would tax a flood.
    if (source === 'analyze' || ++this.#unfitted * 8 > kept.length) this.#fit = undefined;
  }

  predict(work: Work, replicas: number): Estimate {
    const { costs, spread } = this.#current();
    const value = dot(costs, amounts(work, replicas));
    return { value, low: value / Math.exp(Z_90 * spread), high: value * Math.exp(Z_90 * spread) };
  }

  /** Milliseconds for one unit of each kind of work. */
  get costs(): Record<string, number> {
    const { costs } = this.#current();
    return Object.fromEntries(KINDS.map((kind, index) => [kind, costs[index] ?? 0]));
  }

  #current(): Fit {
    const { probe, analyze } = this.#observations;
    if (this.#fit === undefined) {
      this.#fit = fit([
        ...probe.map((seen) => point(seen, 'probe')),
        ...analyze.map((seen) => point(seen, 'analyze')),
      ]);
      this.#unfitted = 0;
    }
    return this.#fit;
  }
}

interface Fit {
  readonly costs: readonly number[];
  /** The deviation of the logarithm of a prediction's miss. */
  readonly spread: number;
}

interface Point {
  readonly amounts: readonly number[];
  readonly logMs: number;
  readonly trust: number;
}

function point({ work, replicas, elapsedMs }: Observation, source: ObservationSource): Point {
  return { amounts: amounts(work, replicas), logMs: Math.log(elapsedMs), trust: TRUST[source] };
}

function amounts(work: Work, replicas: number): number[] {
  const repeats = 1 + EXTRA_REPLICA_COST * Math.log2(Math.max(1, replicas));
  const waits =
    replicas > 1 ? (work.partitionReads ?? 0) + (work.rangeReads ?? 0) + (work.mutations ?? 0) : 0;
  return KINDS.map((kind) =>
    kind === 'replicaWaits' ? waits : (work[kind] ?? 0) * (REPLICATED.has(kind) ? repeats : 1),
  );
}

/**
 * Minimises a robust loss on the logarithm of time, one factor at a time. A first factor scales all
 * costs together, so that what one kind of work shows of the cluster's speed carries over to the others.
 */
function fit(points: readonly Point[]): Fit {
  const costs: number[] = KINDS.map((kind) => PRIOR_COSTS[kind]);
  const shifts = KINDS.map(() => 0);
  let sharedShift = 0;
  for (let round = 0; round < 12; round++) {
    const shared = step(points, costs, () => 1, sharedShift, PULL_TO_PRIOR / 4);
    sharedShift += shared;
    for (const index of costs.keys()) costs[index] = (costs[index] ?? 0) * Math.exp(shared);
    for (const [index, shift] of shifts.entries()) {
      const cost = costs[index] ?? 0;
      const change = step(
        points,
        costs,
        (at, ms) => (cost * (at.amounts[index] ?? 0)) / ms,
        shift,
        PULL_TO_PRIOR,
      );
      shifts[index] = shift + change;
      costs[index] = cost * Math.exp(change);
    }
  }
  return { costs, spread: spreadOf(points, costs) };
}

/** One Gauss-Newton step for the logarithm of a factor that makes up `share` of each prediction. */
function step(
  points: readonly Point[],
  costs: readonly number[],
  share: (at: Point, predictedMs: number) => number,
  shift: number,
  pull: number,
): number {
  let gradient = -pull * shift;
  let curvature = pull;
  for (const at of points) {
    const predictedMs = dot(costs, at.amounts);
    if (predictedMs <= 0) continue;
    const miss = at.logMs - Math.log(predictedMs);
    const weight = at.trust * Math.min(1, OUTLIER / Math.abs(miss));
    const slope = share(at, predictedMs);
    gradient += weight * slope * miss;
    curvature += weight * slope * slope;
  }
  return Math.max(-1, Math.min(1, gradient / curvature));
}

/** Starts wide, and narrows to the misses of real runs as they come in. */
function spreadOf(points: readonly Point[], costs: readonly number[]): number {
  const misses = points
    .filter(({ trust }) => trust === TRUST.analyze)
    .map((at) => Math.min(2, Math.abs(at.logMs - Math.log(dot(costs, at.amounts)))));
  const squares = misses.reduce((sum, miss) => sum + miss * miss, 5 * 0.75 ** 2);
  return Math.sqrt(squares / (misses.length + 5));
}

function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] ?? 0) * (b[index] ?? 0);
  return sum;
}
