import type { BatchReport, WriteReport } from '../report.ts';
import { bar, scaleFor } from './bars.ts';
import { cqlExcerpt } from './cql.ts';
import { counted, figureHtml } from './figures.ts';
import { type Content, html } from './html.ts';
import { measuresOf } from './measures.ts';
import { definitions, indexNames } from './parts.ts';

export function writeEffects(report: WriteReport | BatchReport): Content {
  const { indexes, materializedViews, createsTombstones, applied } = report;
  return html`<section class="effects"><h3>What it touches</h3>${definitions([
    ['Indexes', indexNames(indexes) || 'none'],
    ['Materialized views', materializedViews.join(', ') || 'none'],
    ['Creates tombstones', createsTombstones ? 'yes' : 'no'],
    ['Applied', applied !== undefined && (applied ? 'yes' : 'no, its condition did not hold')],
  ])}</section>`;
}

export function batchTable(batch: BatchReport): Content {
  const scale = scaleFor(batch.statements.map(({ mutationBytes }) => mutationBytes));
  const columns = measuresOf(batch, 'size', 'time');
  const rows = batch.statements.map((statement) => {
    const cells = columns.map(({ name, unit }) => {
      const figure = name === 'size' ? statement.mutationBytes : statement.elapsedMs;
      const plot = name === 'size' && bar(figure, scale, 'read');
      return html`<td class="number">${figureHtml(figure, unit)}${plot}</td>`;
    });
    return html`<tr><td class="text">${cqlExcerpt(statement.statement, 160)}${touches(statement)}</td>${cells}</tr>`;
  });
  return html`<section class="batch wide"><h3>${counted(rows.length, 'statement')} in the batch</h3><table class="list">
    <thead><tr><th>Statement</th>${columns.map(({ label }) => html`<th class="number">${label}</th>`)}</tr></thead>
    <tbody>${rows}</tbody>
  </table></section>`;
}

function touches({ indexes, materializedViews, createsTombstones }: WriteReport): Content {
  const effects = [
    ...indexes.map(({ name }) => `index ${name}`),
    ...materializedViews.map((name) => `view ${name}`),
    ...(createsTombstones ? ['creates tombstones'] : []),
  ];
  return effects.length > 0 && html`<small>${effects.join(' · ')}</small>`;
}
