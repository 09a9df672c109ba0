import type { Figure } from '../figure.ts';

/** An estimate gets `~` and two significant digits, and its range where that adds something. */
export function figureParts(figure: Figure, unit: string = ''): [value: string, bounds?: string] {
  const { value, exact, low, high } = figure;
  if (value === null) return low ? ['unknown', `at least ${roughly(low)}${unit}`] : ['unknown'];
  if (exact) return [`${precisely(value)}${unit}`];
  const estimate = `~${roughly(value)}${unit}`;
  if (low === undefined) return [estimate];
  if (high === undefined)
    return low === value ? [`${estimate} or more`] : [estimate, `at least ${roughly(low)}${unit}`];
  if (roughly(low) === roughly(high)) return [estimate];
  return [estimate, `${roughly(low)} to ${roughly(high)}${unit}`];
}

export function figureText(figure: Figure, unit?: string): string {
  const [value, bounds] = figureParts(figure, unit);
  return bounds === undefined ? value : `${value} (${bounds})`;
}

const TWO_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2, useGrouping: false });

export function roughly(value: number): string {
  return TWO_DIGITS.format(value);
}

/** Only times have fractions, and these matter only when the time is short. */
export function precisely(value: number): string {
  return value < 10 ? roughly(value) : String(Math.round(value));
}
