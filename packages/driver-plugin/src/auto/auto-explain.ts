import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { AutoExplainOptions } from '../api.ts';
import type { Explainer } from '../explainer.ts';
import { isExplainable, snapshotOf, textsOf, type Work } from '../statement.ts';
import { shapeOf } from './shape.ts';

const DEFAULT_INTERVAL_MS = 60_000;
const MAX_WAITING = 16;
const MAX_SHAPES = 1000;
/** Parsing happens on the application's own thread. */
const MAX_CHARACTERS = 10_000;

/** Explains slow statements one at a time. Nothing here throws into the application. */
export class AutoExplain {
  readonly thresholdMs: number;
  readonly #explainer: Explainer;
  readonly #options: AutoExplainOptions;
  readonly #lastExplainedAt = new LRUCache<string, number>({ max: MAX_SHAPES });
  readonly #waiting = new Set<Work>();
  #queue: Promise<void> = Promise.resolve();

  constructor(explainer: Explainer, options: AutoExplainOptions) {
    this.thresholdMs = options.thresholdMs;
    this.#explainer = explainer;
    this.#options = options;
  }

  noticeSlow(slow: Work, durationMs: number): void {
    try {
      if (this.#waiting.size >= MAX_WAITING || !this.#claim(slow)) return;
      const work = snapshotOf(slow);
      this.#waiting.add(work);
      this.#queue = this.#queue.then(() => this.#explain(work, durationMs));
    } catch (error) {
      void this.#tell(error);
    }
  }

  /** At shutdown. An EXPLAIN under way fails with its next request, and nobody is told. */
  dropAll(): void {
    this.#waiting.clear();
  }

  #claim(work: Work): boolean {
    const texts = textsOf(work);
    if (texts.reduce((sum, { length }) => sum + length, 0) > MAX_CHARACTERS || !isExplainable(work))
      return false;
    const shape = ('query' in work ? '' : 'BATCH ') + shapeOf(texts);
    const now = performance.now();
    const last = this.#lastExplainedAt.get(shape) ?? Number.NEGATIVE_INFINITY;
    if (now - last < (this.#options.intervalMs ?? DEFAULT_INTERVAL_MS)) return false;
    this.#lastExplainedAt.set(shape, now);
    return true;
  }

  async #explain(work: Work, durationMs: number): Promise<void> {
    // The application gets its result first.
    await nextTurn();
    if (!this.#waiting.has(work)) return;
    const { redact = true, onReport } = this.#options;
    try {
      const report = await this.#explainer.estimate(work, redact);
      // Not awaited: a callback that never settles must not stop the queue.
      if (this.#waiting.has(work))
        Promise.resolve(onReport(report, { durationMs })).catch((error) => this.#tell(error));
    } catch (error) {
      if (this.#waiting.has(work)) void this.#tell(error);
    } finally {
      this.#waiting.delete(work);
    }
  }

  async #tell(error: unknown): Promise<void> {
    try {
      await this.#options.onError?.(error);
    } catch {
      // There is nobody left to tell.
    }
  }
}
