/** What one connection holds. */
export interface Account {
  /** States all that is held now. This may end any connection, the caller's too. */
  hold(bytes: number): void;
}

interface Holder {
  bytes: number;
  /** When it last rose above the allowance, by the budget's own clock. */
  since: number;
  evicted: boolean;
  evict(): void;
}

/** Ordinary traffic stays under this, so it is never counted and never ended. */
const ALLOWANCE_BYTES = 64 * 1024;

/**
 * The memory that all connections together may hold. Refusing whoever comes last would let a few stalled
 * clients shut out the rest, so the one that has held the most for the longest is ended instead.
 */
export class MemoryBudget {
  readonly #maxBytes: number;
  readonly #holders = new Set<Holder>();
  #total = 0;
  #clock = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** `evict` must free what the connection holds. It is called at most once. */
  open(evict: () => void): Account {
    const holder: Holder = { bytes: 0, since: 0, evicted: false, evict };
    return {
      hold: (bytes: number): void => {
        const counted = bytes > ALLOWANCE_BYTES && !holder.evicted ? bytes : 0;
        if (counted === holder.bytes) return;
        this.#record(holder, counted);
        while (this.#total > this.#maxBytes) this.#evictWorst();
      },
    };
  }

  #record(holder: Holder, bytes: number): void {
    if (holder.bytes === 0) holder.since = this.#clock;
    this.#clock++;
    this.#total += bytes - holder.bytes;
    holder.bytes = bytes;
    if (bytes === 0) this.#holders.delete(holder);
    else this.#holders.add(holder);
  }

  #evictWorst(): void {
    const burden = ({ bytes, since }: Holder): number => bytes * (this.#clock - since);
    const worst = [...this.#holders].reduce((a, b) => (burden(b) > burden(a) ? b : a));
    worst.evicted = true;
    this.#record(worst, 0);
    worst.evict();
  }
}
