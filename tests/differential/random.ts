/** A seeded source of choices: the same seed gives the same schema, data and statements. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed >>> 0;
  }

  /** From `low` to `high`, both included. */
  int(low: number, high: number): number {
    this.#state = (this.#state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return low + (((mixed ^ (mixed >>> 16)) >>> 0) % (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.int(0, 9999) < probability * 10_000;
  }

  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.int(0, items.length - 1)];
    if (item === undefined) throw new Error('Nothing to pick from');
    return item;
  }

  /** Runs one of the choices, each as often as its weight says. */
  weighted<Result>(choices: readonly (readonly [weight: number, make: () => Result])[]): Result {
    return this.pick(choices.flatMap(([weight, make]) => Array.from({ length: weight }, () => make)))();
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    return items
      .map((item) => ({ item, rank: this.int(0, 1 << 30) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  }

  /** Between `low` and `high` different items, as far as there are that many. */
  some<Item>(items: readonly Item[], low: number, high: number): Item[] {
    return this.shuffled(items).slice(0, this.int(low, high));
  }

  times<Item>(low: number, high: number, make: (position: number) => Item): Item[] {
    return Array.from({ length: this.int(low, high) }, (_, position) => make(position));
  }
}
