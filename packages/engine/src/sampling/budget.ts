import type { Settings } from '../settings.ts';

/** What one EXPLAIN may spend. */
export interface Allowance {
  readonly rows: number;
  readonly probes: number;
  readonly bytes: number;
  readonly ms: number;
}

/** Unused budget is saved up for this long, so that someone trying a few queries is never rationed. */
const SAVED_SECONDS = { counts: 10, time: 30 };
/** With less time than this many seconds' worth left, allowances shrink in proportion. */
const LOW_ON_TIME_SECONDS = 5;
/** What is left of an allowance with no time to spare: by default two probes, enough for a rough answer. */
const LEAST_SHARE = 1 / 32;

/** What all callers together may ask of the cluster. */
export class Budget {
  readonly #settings: Settings;
  readonly #now: () => number;
  #rows: number;
  #probes: number;
  /** Probes are slower on a busy cluster, so a limit on time gives it fewer of them. */
  #ms: number;
  #filledAt: number;
  #running = 0;
  /** The allowance of the only EXPLAIN that is running, for as long as no other joins it. */
  #alone: Allowance | undefined;

  constructor(settings: Settings, now: () => number = () => performance.now()) {
    this.#settings = settings;
    this.#now = now;
    this.#rows = settings.rowsPerSecond * SAVED_SECONDS.counts;
    this.#probes = settings.probesPerSecond * SAVED_SECONDS.counts;
    this.#ms = settings.probeMsPerSecond * SAVED_SECONDS.time;
    this.#filledAt = now();
  }

  /** Whether EXPLAINs have lately come faster than the cluster can spare time for. */
  get flooded(): boolean {
    return this.#timeShare < 0.5 && this.#now() - this.#filledAt < 1000;
  }

  get #timeShare(): number {
    return Math.min(1, this.#ms / (this.#settings.probeMsPerSecond * LOW_ON_TIME_SECONDS));
  }

  /** Takes up to half of what is left, so that the next caller gets some too. */
  reserve(): Allowance {
    const { rowsPerSecond, probesPerSecond, maxProbeRows, maxProbes, maxProbeBytes, maxProbeMs } =
      this.#settings;
    const seconds = (this.#now() - this.#filledAt) / 1000;
    this.#filledAt = this.#now();
    this.#rows = Math.min(rowsPerSecond * SAVED_SECONDS.counts, this.#rows + seconds * rowsPerSecond);
    this.#probes = Math.min(probesPerSecond * SAVED_SECONDS.counts, this.#probes + seconds * probesPerSecond);
    const { probeMsPerSecond } = this.#settings;
    this.#ms = Math.min(probeMsPerSecond * SAVED_SECONDS.time, this.#ms + seconds * probeMsPerSecond);

    const share = Math.max(LEAST_SHARE, this.#timeShare);
    const rows = Math.max(0, Math.floor(Math.min(maxProbeRows * share, this.#rows / 2)));
    const probes = Math.max(0, Math.floor(Math.min(maxProbes * share, this.#probes / 2)));
    this.#rows -= rows;
    this.#probes -= probes;
    const allowance = { rows, probes, bytes: maxProbeBytes, ms: maxProbeMs };
    this.#alone = this.#running++ === 0 ? allowance : undefined;
    return allowance;
  }

  settle(reserved: Allowance, spent: Allowance): void {
    this.#rows += reserved.rows - spent.rows;
    this.#probes += reserved.probes - spent.probes;
    this.#running--;
    // One EXPLAIN after another has one probe under way at most, which starts no flood.
    // It does keep one going, since EXPLAINs that are cut short no longer overlap.
    if (reserved === this.#alone && this.#timeShare === 1) return;
    // The debt is limited, so that full allowances come back soon after a flood.
    this.#ms = Math.max(-this.#settings.probeMsPerSecond * LOW_ON_TIME_SECONDS, this.#ms - spent.ms);
  }

  /** A struggling cluster gets no probes for a few seconds, and few for a while after. */
  backOff(): void {
    this.#rows = Math.min(this.#rows, -3 * this.#settings.rowsPerSecond);
    this.#probes = Math.min(this.#probes, -3 * this.#settings.probesPerSecond);
  }

  isFull({ rows, probes }: Allowance): boolean {
    return rows >= Math.floor(this.#settings.maxProbeRows) && probes >= Math.floor(this.#settings.maxProbes);
  }
}
