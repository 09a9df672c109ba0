import type { Figure } from '../figure.ts';
import { figureParts } from '../render/figure-text.ts';
import { type Html, html } from './html.ts';

export type Unit = '' | ' ms' | ' bytes';

export type Certainty = 'exact' | 'estimate' | 'unknown';

export function certaintyOf({ value, exact }: Figure): Certainty {
  if (value === null) return 'unknown';
  return exact ? 'exact' : 'estimate';
}

export function isLowerBound({ exact, low, high }: Figure): boolean {
  return !exact && low !== undefined && high === undefined;
}

/** The same words as in a text report, with the range set apart. */
export function figureHtml(figure: Figure, unit: Unit = ''): Html {
  const [value, bounds] = figureParts(figure, unit);
  const range = bounds !== undefined && html` <small>(${grouped(bounds)})</small>`;
  return html`<span class="figure ${certaintyOf(figure)}"><b>${grouped(value)}</b>${range}</span>`;
}

export function grouped(text: string | number): string {
  return String(text).replace(/(?<![.\d])\d{4,}/g, (digits) => BigInt(digits).toLocaleString('en-US'));
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}
