import type { Severity } from '../report.ts';
import { findingsOf, fixCql } from './advice.ts';
import { cqlExcerpt } from './cql.ts';
import { needsAttention, statementOf, troubleOf } from './entry.ts';
import { counted, figureHtml, grouped } from './figures.ts';
import { type Content, type Html, html } from './html.ts';
import { anyKnown, type Measure, measuresOf } from './measures.ts';
import type { PageEntry, SharedFix } from './page.ts';
import { anchorOf, positionText } from './parts.ts';

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

/** How many statements, and how much is wrong with them. */
export function totals(entries: readonly PageEntry[]): Html {
  const findings = entries.flatMap(findingsOf);
  const troubles = (['failed', 'refused'] as const).map((trouble) => {
    const count = entries.filter((entry) => troubleOf(entry) === trouble).length;
    return count > 0 && tag('error', `${grouped(count)} ${trouble}`);
  });
  const advice = SEVERITIES.map((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return (
      count > 0 && tag(severity, severity === 'info' ? `${grouped(count)} info` : counted(count, severity))
    );
  });
  return html`<p class="totals">${entries.length !== 1 && tag('count', counted(entries.length, 'statement'))}${troubles}${advice}</p>`;
}

export function sharedFixes(fixes: readonly SharedFix[]): Content {
  const items = fixes.map(({ description, cql, entries }) => {
    const links = entries.map(
      (index, at) => html`${at > 0 && ', '}<a href="#${anchorOf(index)}">${index + 1}</a>`,
    );
    return html`<li><p>${description}</p>${fixCql(cql)}<p class="caption">Helps ${counted(entries.length, 'statement')}: ${links}</p></li>`;
  });
  return (
    items.length > 0 &&
    html`<section class="card shared"><header><h2>The changes that help most</h2></header><ol>${items}</ol></section>`
  );
}

/** A line for each statement. Its checkbox works by the style sheet, and needs no script. */
export function statementIndex(entries: readonly PageEntry[]): Html {
  const flagged = entries.filter(needsAttention).length;
  const filter =
    flagged > 0 &&
    flagged < entries.length &&
    html`<label class="filter"><input type="checkbox" id="only-flagged"> Only the ${grouped(flagged)} with findings</label>`;
  const figures = entries.map(({ report }) => (report ? measuresOf(report, 'returned', 'time') : []));
  const columns = (['returned', 'time'] as const).filter((column) =>
    figures.some((measures) => anyKnown(measures.filter(({ name }) => name === column))),
  );
  const rows = entries.map((entry, index) =>
    indexRow(
      entry,
      index,
      columns.map((column) => figures[index]?.find(({ name }) => name === column)),
    ),
  );
  return html`<nav class="card index" aria-label="Statements"><header><h2>Statements</h2>${filter}</header><table class="list">
    <thead><tr><th>#</th><th>Statement</th>${columns.map((name) => html`<th class="number">${name === 'time' ? 'Time' : 'Rows'}</th>`)}<th>Findings</th></tr></thead>
    <tbody>${rows}</tbody>
  </table></nav>`;
}

function indexRow(entry: PageEntry, index: number, measures: readonly (Measure | undefined)[]): Html {
  const trouble = troubleOf(entry);
  const codes = new Map(
    findingsOf(entry).map(({ code, severity }) => [`${severity} ${code}`, tag(severity, code)]),
  );
  return html`<tr class="${needsAttention(entry) ? 'flagged' : 'clean'}">
    <th scope="row">${index + 1}</th>
    <td class="text"><a href="#${anchorOf(index)}">${cqlExcerpt(statementOf(entry) || '(no statement)', 100)}</a>${entry.position && html`<small>${positionText(entry.position)}</small>`}</td>
    ${measures.map((measure) => html`<td class="number">${measure && figureHtml(measure.figure, measure.unit)}</td>`)}
    <td class="tags">${trouble && tag('error', trouble)}${[...codes.values()]}</td>
  </tr>
`;
}

function tag(kind: Severity | 'count', text: string): Html {
  return html`<span class="tag ${kind}">${text}</span> `;
}
