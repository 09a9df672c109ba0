import type { Clock } from '@cql-explain/planner/internal';

/** The cluster's time. Its microseconds rise strictly, even where the source stands still. */
export class ClusterClock implements Clock {
  readonly #source: () => number;
  #lastMicros = 0n;

  constructor(source: () => number) {
    this.#source = source;
  }

  millis(): number {
    return Math.floor(this.#source());
  }

  readonly micros = (): bigint => {
    const now = BigInt(this.millis()) * 1000n;
    this.#lastMicros = now > this.#lastMicros ? now : this.#lastMicros + 1n;
    return this.#lastMicros;
  };
}
