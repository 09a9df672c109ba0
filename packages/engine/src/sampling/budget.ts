import type { Settings } from '../settings.ts';

/** What one EXPLAIN may spend. */
export interface Allowance {
  readonly rows: number;
  readonly probes: number;
  readonly bytes: number;
  readonly ms: number;
}

/** Unused budget is saved up for this long, so that someone trying a few queries is never rationed. */
const SAVED_SECONDS = 10;

/** What all callers together may ask of the cluster. */
export class Budget {
  readonly #settings: Settings;
  readonly #now: () => number;
  #rows: number;
  #probes: number;
  #filledAt: number;

  constructor(settings: Settings, now: () => number = () => performance.now()) {
    this.#settings = settings;
    this.#now = now;
    this.#rows = settings.rowsPerSecond * SAVED_SECONDS;
    this.#probes = settings.probesPerSecond * SAVED_SECONDS;
    this.#filledAt = now();
  }

  /** Takes up to half of what is left, so that the next caller gets some too. */
  reserve(): Allowance {
    const { rowsPerSecond, probesPerSecond, maxProbeRows, maxProbes, maxProbeBytes, maxProbeMs } =
      this.#settings;
    const seconds = (this.#now() - this.#filledAt) / 1000;
    this.#filledAt = this.#now();
    this.#rows = Math.min(rowsPerSecond * SAVED_SECONDS, this.#rows + seconds * rowsPerSecond);
    this.#probes = Math.min(probesPerSecond * SAVED_SECONDS, this.#probes + seconds * probesPerSecond);

    const rows = Math.max(0, Math.min(maxProbeRows, Math.floor(this.#rows / 2)));
    const probes = Math.max(0, Math.min(maxProbes, Math.floor(this.#probes / 2)));
    this.#rows -= rows;
    this.#probes -= probes;
    return { rows, probes, bytes: maxProbeBytes, ms: maxProbeMs };
  }

  settle(reserved: Allowance, spent: Allowance): void {
    this.#rows += reserved.rows - spent.rows;
    this.#probes += reserved.probes - spent.probes;
  }

  /** A struggling cluster gets no probes for a few seconds, and few for a while after. */
  backOff(): void {
    this.#rows = Math.min(this.#rows, -3 * this.#settings.rowsPerSecond);
    this.#probes = Math.min(this.#probes, -3 * this.#settings.probesPerSecond);
  }

  isFull({ rows, probes }: Allowance): boolean {
    return rows >= this.#settings.maxProbeRows && probes >= this.#settings.maxProbes;
  }
}
