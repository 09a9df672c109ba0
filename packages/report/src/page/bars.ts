import type { Figure } from '../figure.ts';
import { certaintyOf, figureHtml, isLowerBound, type Unit } from './figures.ts';
import { type Content, type Html, html } from './html.ts';

// Bars are SVG because the page's policy forbids style attributes, and because SVG prints.

export type Tone = 'read' | 'filtered' | 'dead' | 'returned' | 'time';

export interface Bar {
  readonly label: Content;
  readonly figure: Figure;
  readonly tone: Tone;
}

/** Laid over a bar that is not exact. The page holds it once. */
export const HATCH_PATTERN: Html = html`<svg class="patterns" aria-hidden="true"><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="3" height="6"/></pattern></svg>`;

/** So that a small count is never taken for none. */
const LEAST_PERCENT = 0.8;

/** Labelled bars on one linear scale. */
export function barChart(bars: readonly Bar[], unit: Unit = ''): Html {
  const scale = scaleFor(bars.map(({ figure }) => figure));
  return html`<table class="bars">${bars.map(
    ({ label, figure, tone }) =>
      html`<tr><th scope="row">${label}</th><td class="plot">${bar(figure, scale, tone)}</td><td class="number">${figureHtml(figure, unit)}</td></tr>`,
  )}</table>`;
}

/** The value at the right edge. A lower bound leaves room for its arrow. */
export function scaleFor(figures: readonly Figure[]): number {
  return figures.reduce(
    (most, figure) => Math.max(most, (figure.high ?? figure.value ?? 0) * (isLowerBound(figure) ? 1.15 : 1)),
    0,
  );
}

/** Solid when exact and hatched when not. What is unknown gets no bar and no track. */
export function bar(figure: Figure, scale: number, tone: Tone): Html {
  const certainty = certaintyOf(figure);
  return html`<svg class="bar ${tone} ${certainty}" aria-hidden="true">${marks(figure, scale)}</svg>`;
}

function marks(figure: Figure, scale: number): Content {
  const { value, exact, low, high } = figure;
  if (value === null) return html`<line class="gap" x1="0" x2="100%" y1="50%" y2="50%"/>`;
  const end = percent(value, scale);
  return [
    html`<rect class="track" width="100%" height="100%" rx="2"/>`,
    value > 0 && html`<rect class="fill" width="${end}" height="100%" rx="2"/>`,
    value > 0 && !exact && html`<rect class="hatch" width="${end}" height="100%" rx="2"/>`,
    !exact && low !== undefined && high !== undefined && high > low && whisker(low, high, scale),
    isLowerBound(figure) &&
      html`<svg x="${end}" y="50%" overflow="visible"><path class="range" d="M2 0h12m-4-4l4 4-4 4"/></svg>`,
  ];
}

function whisker(low: number, high: number, scale: number): Html {
  const [from, to] = [percent(low, scale), percent(high, scale)];
  return html`<g class="range"><line x1="${from}" x2="${to}" y1="50%" y2="50%"/>${[from, to].map(
    (x) => html`<line x1="${x}" x2="${x}" y1="15%" y2="85%"/>`,
  )}</g>`;
}

function percent(value: number, scale: number): string {
  return value === 0 ? '0%' : `${Math.max(LEAST_PERCENT, (100 * value) / scale).toFixed(1)}%`;
}

export function barLegend(): Html {
  const samples: readonly [Figure, string][] = [
    [{ value: 1, exact: true }, 'measured or certain'],
    [{ value: 0.65, exact: false, low: 0.35, high: 1 }, '~ estimated or derived, with its 90% range'],
    [{ value: null, exact: false }, 'unknown'],
  ];
  return html`<ul class="legend">${samples.map(([figure, text]) => html`<li>${bar(figure, 1, 'read')}${text}</li>`)}</ul>`;
}
