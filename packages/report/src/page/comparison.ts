import type { Figure } from '../figure.ts';
import { roughly } from '../render/figure-text.ts';
import type { Report } from '../report.ts';
import { bar, scaleFor } from './bars.ts';
import { figureHtml, grouped, isLowerBound } from './figures.ts';
import { type Content, html } from './html.ts';
import { measuresOf } from './measures.ts';

export interface Verdict {
  readonly missed: boolean;
  readonly text: string;
}

/** Each figure that was estimated, over what the run found. Every pair has its own scale. */
export function comparison(actual: Report, estimate: Report): Content {
  const rows = measuresOf(actual, 'time', 'returned', 'read', 'filtered', 'dead', 'size').flatMap(
    ({ name, label, figure: found, unit }) => {
      const expected = measuresOf(estimate, name)[0]?.figure;
      if (expected === undefined || expected.exact || expected.value === null) return [];
      const scale = scaleFor([expected, found]);
      const verdict = verdictOn(expected, found);
      return html`<tr>
        <th scope="row">${label}</th>
        <td class="plot">${bar(expected, scale, 'read')}${bar(found, scale, 'read')}</td>
        <td class="number">${figureHtml(expected, unit)}</td>
        <td class="number">${figureHtml(found, unit)}</td>
        <td class="verdict ${verdict?.missed ? 'missed' : 'held'}">${verdict?.text}</td>
      </tr>`;
    },
  );
  return (
    rows.length > 0 &&
    html`<section class="comparison wide"><h3>Estimate and actual</h3><table class="bars">
      <thead><tr><td></td><td class="plot">estimate above, actual below</td><th class="number">Estimate</th><th class="number">Actual</th><td class="verdict"></td></tr></thead>
      <tbody>${rows}</tbody>
    </table></section>`
  );
}

/** Undefined where the actual figure is too loosely known to judge the estimate by. */
export function verdictOn(estimate: Figure, actual: Figure): Verdict | undefined {
  if (estimate.value === null || actual.value === null) return undefined;
  if (!actual.exact && actual.low === undefined) return undefined;
  const [least, most] = spanOf(actual, actual.value);
  const [low, high] = spanOf(estimate, estimate.value);
  const hasRange = low < high;
  if (least >= low && most <= high) return { missed: false, text: hasRange ? 'in range' : 'as estimated' };
  if (least <= high && most >= low) return undefined;
  const above = least > high;
  const factor = above ? actual.value / estimate.value : estimate.value / actual.value;
  if (actual.exact && Number.isFinite(factor) && factor >= 1.05)
    return { missed: hasRange, text: `${grouped(roughly(factor))}× ${above ? 'higher' : 'lower'}` };
  return { missed: hasRange, text: `${above ? 'above' : 'below'} ${hasRange ? 'range' : 'estimate'}` };
}

function spanOf(figure: Figure, value: number): [number, number] {
  return [figure.low ?? value, isLowerBound(figure) ? Number.POSITIVE_INFINITY : (figure.high ?? value)];
}
