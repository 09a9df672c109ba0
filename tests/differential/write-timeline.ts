import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Gives each write a timestamp. A conditional write takes its own from each server's clock, so it gets a
 * window of real time to itself, and all timestamps within that window count as equal.
 */
export class Timeline {
  /** The timestamps of the unconditional writes. */
  readonly timestamps: bigint[] = [];
  readonly #windows: { from: bigint; to: bigint }[] = [];
  #last = 0n;

  next(): bigint {
    const now = micros();
    this.#last = now > this.#last + 10n ? now : this.#last + 10n;
    this.timestamps.push(this.#last);
    return this.#last;
  }

  async conditional<Result>(run: (timestamp: bigint) => Promise<Result>): Promise<Result> {
    await until(this.#last + 100n);
    const from = micros();
    const result = await run(from);
    this.#last = micros() + 1000n;
    this.#windows.push({ from: from - 1n, to: this.#last });
    await until(this.#last);
    return result;
  }

  describe(timestamp: bigint): string {
    const window = this.#windows.findIndex(({ from, to }) => from <= timestamp && timestamp <= to);
    return window < 0 ? String(timestamp) : `conditional write ${window}`;
  }
}

function micros(): bigint {
  return BigInt(Date.now()) * 1000n;
}

async function until(timestamp: bigint): Promise<void> {
  while (micros() <= timestamp) await sleep(1);
}
