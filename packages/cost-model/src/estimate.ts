/** A best guess, and a range that holds the true value nine times in ten. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  /** Infinite where only a lower bound is known. */
  readonly high: number;
}

export const Z_90 = 1.645;

export function certain(value: number): Estimate {
  return { value, low: value, high: value };
}

/** For a function that never falls as its argument rises. */
export function mapEstimate({ value, low, high }: Estimate, change: (count: number) => number): Estimate {
  return { value: change(value), low: change(low), high: change(high) };
}
