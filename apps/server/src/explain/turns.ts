import type { Traffic } from './traffic.ts';

/** A step shorter than this delays nobody enough to matter. */
const LONG_STEP_MS = 5;
/** While ordinary requests flow, long steps get about one part in this many of a core's time. */
const TIME_SHARE = 4;
const MAX_REST_MS = 1000;

/**
 * An EXPLAIN computes in steps between the cluster's answers, and each step blocks its thread. This runs one
 * step in each pass of the event loop, so that whatever arrives waits for one step and not for a queue.
 */
export class Turns {
  readonly #traffic: Traffic;
  readonly #resuming: (() => void)[] = [];
  /** By connection. The one whose turn is next comes first. */
  readonly #starting = new Map<number, (() => void)[]>();
  #scheduled = false;
  #restTimer: NodeJS.Timeout | undefined;
  #restUntil = 0;

  constructor(traffic: Traffic) {
    this.#traffic = traffic;
  }

  /** Resolves when a new EXPLAIN may take its first step. Connections take turns. */
  start(connection: number): Promise<void> {
    const queue = this.#starting.get(connection) ?? [];
    this.#starting.set(connection, queue);
    return this.#wait(queue);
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

  #nextStart(): (() => void) | undefined {
    for (const [connection, queue] of this.#starting) {
      this.#starting.delete(connection);
      if (queue.length > 1) this.#starting.set(connection, queue);
      return queue.shift();
    }
    return undefined;
  }

  #schedule(): void {
    if (this.#scheduled || (this.#resuming.length === 0 && !this.#mayStart())) return;
    this.#scheduled = true;
    let began = 0;
    setImmediate(() => {
      began = performance.now();
      (this.#resuming.shift() ?? this.#nextStart())?.();
    });
    // Promises settle between two immediates, so the step has run by the second.
    setImmediate(() => {
      this.#charge(began, performance.now());
      this.#scheduled = false;
      this.#schedule();
    });
  }

  #mayStart(): boolean {
    if (this.#starting.size === 0) return false;
    const restMs = this.#restUntil - performance.now();
    if (restMs <= 0) return true;
    this.#restTimer ??= setTimeout(() => {
      this.#restTimer = undefined;
      this.#schedule();
    }, restMs).unref();
    return false;
  }

  #charge(began: number, now: number): void {
    if (now - began < LONG_STEP_MS || !this.#traffic.take()) return;
    const until = Math.max(this.#restUntil, began) + TIME_SHARE * (now - began);
    this.#restUntil = Math.min(until, now + MAX_REST_MS);
  }
}
