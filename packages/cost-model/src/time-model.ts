import { type Estimate, Z_90 } from './estimate.ts';
import { dot, fitCosts, type Timing } from './fit-costs.ts';
import { amountsOf, WORK_KINDS, type Work } from './work.ts';

/** Amounts of work and the time that they took. It holds no name and no value. */
export interface Observation {
  readonly work: Work;
  readonly replicas: number;
  readonly elapsedMs: number;
}

export type ObservationSource = 'probe' | 'analyze';
export type Observations = Readonly<Record<ObservationSource, readonly Observation[]>>;

interface Fit {
  readonly costs: readonly number[];
  /** The deviation of the logarithm of a prediction's miss. */
  readonly spread: number;
}

const KEPT = 200;
/** Probes are many and alike, so together they count as no more than this many runs of ANALYZE. */
const PROBES_WORTH = 6;
const UNTRAINED_SPREAD = 0.75;

/** Time as a sum of costs for each kind of work, fitted to what was measured on one cluster. */
export class CostModel {
  readonly #observations: Record<ObservationSource, Observation[]>;
  #fit: Fit | undefined;
  #unfitted = 0;

  constructor({ probe, analyze }: Observations = { probe: [], analyze: [] }) {
    this.#observations = { probe: probe.slice(-KEPT), analyze: analyze.slice(-KEPT) };
  }

  get observations(): Observations {
    return this.#observations;
  }

  observe(source: ObservationSource, observation: Observation): void {
    if (!(observation.elapsedMs > 0)) return;
    const kept = this.#observations[source];
    kept.push(observation);
    if (kept.length > KEPT) kept.shift();
    // A few more probes among hundreds change nothing, and fitting for each would tax a flood.
    if (source === 'analyze' || ++this.#unfitted * 4 > kept.length) this.#fit = undefined;
  }

  predict(work: Work, replicas: number): Estimate {
    const { costs, spread } = this.#current();
    const value = dot(costs, amountsOf(work, replicas));
    return { value, low: value / Math.exp(Z_90 * spread), high: value * Math.exp(Z_90 * spread) };
  }

  /** Milliseconds for one unit of each kind of work. */
  get costs(): Record<string, number> {
    const { costs } = this.#current();
    return Object.fromEntries(WORK_KINDS.map((kind, index) => [kind, costs[index] ?? 0]));
  }

  #current(): Fit {
    if (this.#fit) return this.#fit;
    const { probe, analyze } = this.#observations;
    const runs = analyze.map((seen) => timingOf(seen, 1));
    const costs = fitCosts([
      ...runs,
      ...probe.map((seen) => timingOf(seen, Math.min(0.3, PROBES_WORTH / probe.length))),
    ]);
    this.#unfitted = 0;
    this.#fit = { costs, spread: spreadOf(runs, costs) };
    return this.#fit;
  }
}

function timingOf({ work, replicas, elapsedMs }: Observation, trust: number): Timing {
  return { amounts: amountsOf(work, replicas), elapsedMs, trust };
}

/** Starts wide, and narrows to the misses of real runs as they come in. */
function spreadOf(runs: readonly Timing[], costs: readonly number[]): number {
  const misses = runs.map(({ amounts, elapsedMs }) =>
    Math.min(2, Math.abs(Math.log(elapsedMs / dot(costs, amounts)))),
  );
  const imagined = 8;
  return Math.sqrt(
    misses.reduce((sum, miss) => sum + miss ** 2, imagined * UNTRAINED_SPREAD ** 2) /
      (misses.length + imagined),
  );
}
