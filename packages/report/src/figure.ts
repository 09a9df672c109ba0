/** A number together with how well it is known. */
export interface Figure {
  /** `null` when it is unknown. */
  readonly value: number | null;
  /** True when it was measured in full, or follows from the statement and the schema. */
  readonly exact: boolean;
  /** With `high`, a 90% range. Alone, a lower bound. */
  readonly low?: number;
  readonly high?: number;
}

export function exactFigure(value: number): Figure {
  return { value, exact: true };
}

export function unknownFigure(): Figure {
  return { value: null, exact: false };
}

export function estimatedFigure(value: number, range?: { low: number; high: number }): Figure {
  if (range === undefined) return { value, exact: false };
  return { value, exact: false, low: Math.min(range.low, value), high: Math.max(range.high, value) };
}

export function lowerBoundFigure(value: number): Figure {
  return { value, exact: false, low: value };
}
