/** A step shorter than this delays nobody enough to matter. */
const LONG_STEP_MS = 5;
/** While ordinary requests flow, long steps get about one part in this many of the time. */
const TIME_SHARE = 4;
const MAX_REST_MS = 1000;

/**
 * An EXPLAIN computes in steps between the cluster's answers, and each step blocks the event loop. This
 * runs one step in each pass of the loop, so that ordinary requests wait for one step and not for a queue.
 */
export class Turns {
  readonly #resuming: (() => void)[] = [];
  readonly #starting: (() => void)[] = [];
  #scheduled = false;
  #restTimer: NodeJS.Timeout | undefined;
  #restUntil = 0;
  #othersActive = false;

  /** Says that there are ordinary requests to protect. */
  noteOrdinaryRequest(): void {
    this.#othersActive = true;
  }

  /** Resolves when a new EXPLAIN may take its first step. */
  start(): Promise<void> {
    return this.#wait(this.#starting);
  }

  /** For later steps. They go first and do not rest, since ANALYZE's clock may be running. */
  resume(): Promise<void> {
    return this.#wait(this.#resuming);
  }

  #wait(queue: (() => void)[]): Promise<void> {
    return new Promise((resolve) => {
      queue.push(resolve);
      this.#schedule();
    });
  }

  #schedule(): void {
    if (this.#scheduled || (this.#resuming.length === 0 && !this.#mayStart())) return;
    this.#scheduled = true;
    let began = 0;
    setImmediate(() => {
      began = performance.now();
      (this.#resuming.shift() ?? this.#starting.shift())?.();
    });
    // Promises settle between two immediates, so the step has run by the second.
    setImmediate(() => {
      this.#charge(began, performance.now());
      this.#scheduled = false;
      this.#schedule();
    });
  }

  #mayStart(): boolean {
    if (this.#starting.length === 0) return false;
    const restMs = this.#restUntil - performance.now();
    if (restMs <= 0) return true;
    this.#restTimer ??= setTimeout(() => {
      this.#restTimer = undefined;
      this.#schedule();
    }, restMs).unref();
    return false;
  }

  #charge(began: number, now: number): void {
    if (now - began < LONG_STEP_MS || !this.#othersActive) return;
    this.#othersActive = false;
    const until = Math.max(this.#restUntil, began) + TIME_SHARE * (now - began);
    this.#restUntil = Math.min(until, now + MAX_REST_MS);
  }
}
