import { LRUCache } from 'lru-cache';
import type { Trace } from './trace.ts';

const MAX_TRACES = 10_000;
const MAX_BYTES = 64 << 20;
const EVENT_OVERHEAD_BYTES = 100;

/** The most recent traces, within a fixed number and size. */
export class TraceLog {
  readonly #traces = new LRUCache<string, Trace>({
    max: MAX_TRACES,
    maxSize: MAX_BYTES,
    sizeCalculation: ({ events, header }): number =>
      [...events.map(({ activity }) => activity), ...header.parameters.values(), header.request].reduce(
        (bytes, text) => bytes + text.length + EVENT_OVERHEAD_BYTES,
        0,
      ),
  });

  add(trace: Trace): void {
    this.#traces.set(trace.id.toString('hex'), trace);
  }

  /** The traces with these ids, or all of them. */
  find(ids: readonly Buffer[] | undefined): Trace[] {
    if (!ids) return [...this.#traces.values()];
    return ids.flatMap((id) => this.#traces.peek(id.toString('hex')) ?? []);
  }

  clear(): void {
    this.#traces.clear();
  }
}
