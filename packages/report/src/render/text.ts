import type { Figure } from '../figure.ts';
import type { Finding } from '../page/page.ts';
import type { BatchReport, Details, Report, ReportIndex, SelectReport, WriteReport } from '../report.ts';
import { figureText, precisely } from './figure-text.ts';
import { indent, joinLines, type Line, type Paint, prose, verbatim } from './text-lines.ts';

/** A label and its text. A field without text is left out. */
type Field = readonly [label: string, text: string | undefined];

export function renderText(report: Report, paint?: Paint): string {
  const mode = report.mode === 'estimated' ? 'Estimated' : 'Actual';
  return joinLines([...verbatim('statement', `${report.statement} (${mode})`), ...body(report)], paint);
}

/** One piece of advice with its fixes, as a report shows it, without the report's indentation. */
export function renderAdvice(advice: Finding, paint?: Paint): string {
  return joinLines(adviceLines(advice), paint);
}

function body(report: Report): Line[] {
  return [
    ...indent([
      ...(report.refused === undefined ? [] : prose('refused', `refused: ${report.refused}`)),
      ...fieldLines(report.kind === 'select' ? selectFields(report) : writeFields(report)),
      ...fieldLines([['complete', report.complete ? undefined : 'no']]),
      ...(report.details ? detailLines(report, report.details) : []),
    ]),
    ...(report.kind === 'batch' ? report.statements.flatMap(batchEntry) : []),
    ...indent([
      ...(report.notes ?? []).flatMap((note) => prose('note', `note: ${note}`)),
      ...fieldLines([['summary', summaryText(report)]]),
      ...section(
        'settings',
        fieldLines(Object.entries(report.settings ?? {}).map(([name, value]) => [name, `${value}`])),
      ),
      ...section('advice', report.advice.flatMap(adviceLines)),
    ]),
  ];
}

function batchEntry(statement: WriteReport): Line[] {
  return [...verbatim('statement', statement.statement), ...body(statement)].map((line, at) => ({
    ...line,
    margin: (at === 0 ? '|--' : '   ') + line.margin,
  }));
}

function selectFields(report: SelectReport): Field[] {
  return [
    ['type', report.type],
    ['index', report.indexes?.length ? indexList(report.indexes) : undefined],
    ['consistency', report.consistency],
    ['rows', cost(report, report.rows)],
    ['elapsed time', time(report, report.elapsedMs)],
    ['filtering', yesNo(report.filtering)],
    ['filtered rows', cost(report, report.filteredRows)],
    ['aggregate', yesNo(report.aggregate)],
    ['page size', report.pageSize === null ? 'not paged' : String(report.pageSize)],
    ['tombstones', cost(report, report.tombstones)],
    ['replicas', figureText(report.replicas)],
  ];
}

function writeFields(report: WriteReport | BatchReport): Field[] {
  return [
    ['consistency', report.consistency],
    ['applied', report.applied === undefined ? undefined : yesNo(report.applied)],
    ['elapsed time', time(report, report.elapsedMs)],
    ['indexes', indexList(report.indexes) || 'none'],
    ['materialized views', report.materializedViews.join(', ') || 'none'],
    ['creates tombstones', yesNo(report.createsTombstones)],
    ['mutation size', cost(report, report.mutationBytes, ' bytes')],
    ['replicas', figureText(report.replicas)],
  ];
}

function detailLines(report: Report, details: Details): Line[] {
  return [
    ...fieldLines([
      ['key conditions', details.keyConditions.join(' AND ') || undefined],
      ['index conditions', details.indexConditions.join(' AND ') || undefined],
      ['filters', details.filters.join(' AND ') || undefined],
      ['rows read', details.rowsRead && cost(report, details.rowsRead)],
      ['result size', details.resultBytes && cost(report, details.resultBytes, ' bytes')],
      ['pages', details.pages && cost(report, details.pages)],
      ...details.replicas.map(({ address, rowsRead, tombstones, elapsedMs }): Field => {
        const parts = [
          rowsRead.value === null ? undefined : `${figureText(rowsRead)} rows read`,
          tombstones.value === null ? undefined : `${figureText(tombstones)} tombstones`,
          elapsedMs.value === null ? undefined : `slowest answer ${figureText(elapsedMs, 'ms')}`,
        ];
        return [`replica ${address}`, parts.filter((part) => part !== undefined).join(', ') || 'contacted'];
      }),
    ]),
    ...section(
      'sources',
      Object.entries(details.sources).flatMap(([field, source]) => prose('note', `${field}: ${source}`)),
    ),
  ];
}

function summaryText({ summary }: Report): string | undefined {
  if (summary === undefined) return undefined;
  const elapsed = summary.elapsedMs === null ? '' : `, ${precisely(summary.elapsedMs)}ms`;
  return `${summary.probes} ${summary.probes === 1 ? 'probe' : 'probes'}, ${summary.rowsRead} rows read${elapsed}`;
}

function adviceLines({ code, severity, message, fixes }: Finding): Line[] {
  return [
    ...prose(severity, `[${severity}] ${code}: ${message}`),
    ...indent(
      fixes.flatMap(({ description, cql, tradeoff }) => [
        ...prose('fix', `fix: ${description}`),
        // CQL is never wrapped, so that it can be copied.
        ...indent([
          ...cql.flatMap((statement) => verbatim('cql', statement)),
          ...(tradeoff === undefined ? [] : prose('tradeoff', `trade-off: ${tradeoff}`)),
        ]),
      ]),
    ),
  ];
}

function cost(report: Report, figure: Figure, unit?: string): string | undefined {
  return report.omitted?.includes('costs') && figure.value === null ? undefined : figureText(figure, unit);
}

function time(report: Report, figure: Figure): string | undefined {
  return report.omitted?.includes('timing') ? undefined : cost(report, figure, 'ms');
}

function indexList(indexes: readonly ReportIndex[]): string {
  return indexes.map(({ name, type }) => `${name}(${type})`).join(', ');
}

function yesNo(value: boolean): string {
  return value ? 'yes' : 'no';
}

function fieldLines(fields: readonly Field[]): Line[] {
  return fields.flatMap(([label, text]) => (text === undefined ? [] : [fieldLine(`${label}: ${text}`)]));
}

function section(title: string, content: readonly Line[]): Line[] {
  return content.length === 0 ? [] : [fieldLine(`${title}:`), ...indent(content)];
}

function fieldLine(text: string): Line {
  return { role: 'field', margin: '', text };
}
