import { exactFigure } from '../figure.ts';
import type { Report } from '../report.ts';
import { adviceSection, findingsOf } from './advice.ts';
import { comparison } from './comparison.ts';
import { cqlBlock } from './cql.ts';
import { counted, figureHtml, grouped } from './figures.ts';
import { type Content, type Html, html } from './html.ts';
import { anyKnown, measuresOf } from './measures.ts';
import type { PageEntry } from './page.ts';
import { anchorOf, type Definition, definitions, indexNames, positionText } from './parts.ts';
import { replicasChart, rowsChart } from './reads.ts';
import { batchTable, writeEffects } from './writes.ts';

export function statementOf({ statement, report }: PageEntry): string {
  return statement ?? report?.statement ?? '';
}

export function needsAttention(entry: PageEntry): boolean {
  return findingsOf(entry).length > 0 || troubleOf(entry) !== undefined;
}

export function troubleOf({ report, error }: PageEntry): 'refused' | 'failed' | undefined {
  if (report?.refused !== undefined) return 'refused';
  return error === undefined ? undefined : 'failed';
}

export function entryCard(entry: PageEntry, index: number, alone: boolean): Html {
  const { report, position } = entry;
  const statement = statementOf(entry);
  return html`<article id="${anchorOf(index)}" class="card ${needsAttention(entry) ? 'flagged' : 'clean'}">
    <header>
      <h2>Statement${!alone && ` ${index + 1}`}</h2>
      ${position && html`<code class="position">${positionText(position)}</code>`}
      ${report && modeTag(report)}
    </header>
    ${statement !== '' && cqlBlock(statement, 'statement')}${report && plan(report)}${alerts(entry)}
    ${report && figures(report, entry.estimate)}${adviceSection(findingsOf(entry))}
    ${report && [notes(report), particulars(report)]}
  </article>
`;
}

function modeTag({ mode, omitted, refused }: Report): Html {
  if (mode === 'actual' && refused === undefined) return html`<span class="mode actual">Actual</span>`;
  const planOnly = mode === 'actual' || omitted?.includes('costs');
  return html`<span class="mode">${planOnly ? 'Plan only' : 'Estimated'}, not run</span>`;
}

function plan(report: Report): Html {
  const steps: readonly (string | false)[] =
    report.kind === 'select'
      ? [
          report.type,
          report.indexes?.length ? `through ${indexNames(report.indexes)}` : false,
          report.filtering && 'filtering',
          report.aggregate && 'aggregate',
          report.pageSize === null ? 'not paged' : `pages of ${grouped(report.pageSize)}`,
        ]
      : [report.kind];
  return html`<ul class="plan">${[...steps, `consistency ${report.consistency}`].map((step) => step && html`<li>${step}</li>`)}</ul>`;
}

function alerts({ report, error }: PageEntry): Content {
  const refused = report?.refused;
  const stopped = report?.mode === 'actual' ? 'The run' : 'Sampling';
  return [
    refused !== undefined && alert('error', 'Cassandra refuses this.', refused),
    // The error of a refused ANALYZE is the refusal again.
    refused === undefined && error !== undefined && alert('error', 'Failed.', error),
    report?.complete === false &&
      alert('warning', 'Incomplete.', `${stopped} stopped early; the notes say why.`),
  ];
}

function alert(severity: 'error' | 'warning', title: string, text: string): Html {
  return html`<p class="alert ${severity}"><b>${title}</b> ${text}</p>`;
}

function figures(report: Report, estimate: Report | undefined): Content {
  const headline = measuresOf(report, 'time', 'returned', 'read', 'size', 'replicas');
  const tiles =
    anyKnown(headline) &&
    !report.omitted?.includes('costs') &&
    html`<dl class="tiles">${headline.map(({ label, figure, unit }) => html`<div><dt>${label}</dt><dd>${figureHtml(figure, unit)}</dd></div>`)}</dl>`;
  // A refused write has no plan, so its empty lists do not mean that it touches nothing.
  const planned = report.refused === undefined;
  return html`${tiles}<div class="panels">${[
    report.kind === 'select' ? rowsChart(report) : planned && writeEffects(report),
    replicasChart(report),
    report.kind === 'batch' && planned && batchTable(report),
    report.mode === 'actual' && planned && estimate && comparison(report, estimate),
  ]}</div>`;
}

function notes({ notes: list = [] }: Report): Content {
  return (
    list.length > 0 &&
    html`<section class="notes"><h3>Notes</h3><ul>${list.map((note) => html`<li>${note}</li>`)}</ul></section>`
  );
}

function particulars(report: Report): Content {
  const { details, summary, settings = {} } = report;
  const { resultBytes, pages } = report.omitted?.includes('costs') ? {} : (details ?? {});
  const list = definitions([
    conditions('Key conditions', details?.keyConditions),
    conditions('Index conditions', details?.indexConditions),
    conditions('Filters', details?.filters),
    ['Result size', resultBytes && figureHtml(resultBytes, ' bytes')],
    ['Pages', pages && figureHtml(pages)],
    ...Object.entries(details?.sources ?? {}).map(
      ([field, source]): Definition => [`Source of ${field}`, source],
    ),
    [
      'Cost of this EXPLAIN',
      summary && [
        `${counted(summary.probes, 'probe')}, ${counted(summary.rowsRead, 'row')} read`,
        summary.elapsedMs !== null && [', ', figureHtml(exactFigure(summary.elapsedMs), ' ms')],
      ],
    ],
    ...Object.entries(settings).map(([name, value]): Definition => [name, String(value)]),
  ]);
  return list && html`<details class="particulars"><summary>Details</summary>${list}</details>`;
}

function conditions(term: string, list: readonly string[] = []): Definition {
  return [term, list.length > 0 && html`<code>${list.join(' AND ')}</code>`];
}
