import type { Figure } from '../figure.ts';
import type {
  Advice,
  BatchReport,
  Details,
  Report,
  ReportIndex,
  SelectReport,
  WriteReport,
} from '../report.ts';
import { figureText, precisely } from './figure-text.ts';

const INDENT = '  ';
const PROSE_WIDTH = 96;

/** A label and its text. A field without text is left out. */
type Field = readonly [label: string, text: string | undefined];

export function renderText(report: Report): string {
  const mode = report.mode === 'estimated' ? 'Estimated' : 'Actual';
  return [...lines(`${report.statement} (${mode})`), ...body(report)].map(printable).join('\n');
}

function body(report: Report): string[] {
  return [
    ...indent([
      ...(report.refused === undefined ? [] : prose(`refused: ${report.refused}`)),
      ...fieldLines(report.kind === 'select' ? selectFields(report) : writeFields(report)),
      ...fieldLines([['complete', report.complete ? undefined : 'no']]),
      ...(report.details ? detailLines(report, report.details) : []),
    ]),
    ...(report.kind === 'batch' ? report.statements.flatMap(batchEntry) : []),
    ...indent([
      ...(report.notes ?? []).flatMap((note) => prose(`note: ${note}`)),
      ...fieldLines([['summary', summaryText(report)]]),
      ...section(
        'settings',
        fieldLines(Object.entries(report.settings ?? {}).map(([name, value]) => [name, `${value}`])),
      ),
      ...section('advice', report.advice.flatMap(adviceLines)),
    ]),
  ];
}

function batchEntry(statement: WriteReport): string[] {
  const [first, ...rest] = lines(statement.statement);
  return [`|--${first}`, ...indent([...rest, ...body(statement)], '   ')];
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

function detailLines(report: Report, details: Details): string[] {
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
      Object.entries(details.sources).flatMap(([field, source]) => prose(`${field}: ${source}`)),
    ),
  ];
}

function summaryText({ summary }: Report): string | undefined {
  if (summary === undefined) return undefined;
  const elapsed = summary.elapsedMs === null ? '' : `, ${precisely(summary.elapsedMs)}ms`;
  return `${summary.probes} ${summary.probes === 1 ? 'probe' : 'probes'}, ${summary.rowsRead} rows read${elapsed}`;
}

function adviceLines({ code, severity, message, fixes }: Advice): string[] {
  return [
    ...prose(`[${severity}] ${code}: ${message}`),
    ...indent(
      fixes.flatMap(({ description, cql, tradeoff }) => [
        ...prose(`fix: ${description}`),
        // CQL is never wrapped, so that it can be copied.
        ...indent([
          ...cql.flatMap(lines),
          ...(tradeoff === undefined ? [] : prose(`trade-off: ${tradeoff}`)),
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

function fieldLines(fields: readonly Field[]): string[] {
  return fields.flatMap(([label, text]) => (text === undefined ? [] : [`${label}: ${text}`]));
}

function section(title: string, content: readonly string[]): string[] {
  return content.length === 0 ? [] : [`${title}:`, ...indent(content)];
}

function indent(content: readonly string[], by: string = INDENT): string[] {
  return content.map((line) => by + line);
}

function lines(text: string): string[] {
  return text.split(/\r?\n/).map((line) => line.replaceAll('\t', INDENT));
}

/** Wraps at spaces, with a hanging indent. */
function prose(text: string): string[] {
  const [first = '', ...words] = text.split(' ');
  const wrapped: string[] = [];
  let line = first;
  for (const word of words) {
    if (line.length + word.length < PROSE_WIDTH) {
      line += ` ${word}`;
    } else {
      wrapped.push(line);
      line = INDENT + word;
    }
  }
  return [...wrapped, line];
}

/** A name or literal must not be able to drive the terminal or reorder the line. */
function printable(line: string): string {
  return line.replace(
    /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
