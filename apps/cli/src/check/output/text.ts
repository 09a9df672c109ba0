import type { Position } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { figureText, type Paint, renderAdvice, terminalSafe } from '@cql-explain/report/internal';
import { widthOf } from '../../terminal/width.ts';
import { type CheckResult, counted, type Entry, type Source } from '../result.ts';
import { groupRepeats, type Occurrence, type Repeats, SHOWN_REPEATS } from './repeats.ts';
import { summaryLine } from './summary.ts';

/** Of a long line, this much is shown before and after the caret. */
const CONTEXT = { before: 80, after: 120 };
const SHOWN_LINES = 6;
const SHOWN_PLACES = 3;

export function textOutput(result: CheckResult, paint: Paint, verbose: boolean): string {
  const clean = verbose ? result.entries.filter(({ findings }) => findings.length === 0) : [];
  const blocks = [
    ...groupRepeats(result.entries).map((repeats) => findingLines(repeats, paint)),
    clean.flatMap(({ source, at, report }) =>
      report ? `${placeText(source, at)}: ${estimateText(report)}` : [],
    ),
    fixLines(result, paint),
    [
      ...result.notes.map((note) => paint('note', `note: ${terminalSafe(note)}`)),
      terminalSafe(summaryLine(result)),
    ],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

function findingLines([first, ...others]: Repeats, paint: Paint): string[] {
  const { entry, finding } = first;
  const fixes = renderAdvice({ ...finding, message: '' }, paint)
    .split('\n')
    .slice(1);
  const last = others.at(-1);
  const unshown = others.length + 1 - SHOWN_REPEATS;
  return [
    headline(first, finding.message, paint),
    ...excerpt(first, paint),
    ...(entry.report ? [`  ${estimateText(entry.report)}`] : []),
    ...fixes,
    ...others
      .slice(0, SHOWN_REPEATS - 1)
      .flatMap((other) => [
        headline(
          other,
          other.finding.message === finding.message ? 'As above.' : other.finding.message,
          paint,
        ),
        sourceLine(other.entry.source, other.finding.at).line,
      ]),
    ...(last && unshown > 0
      ? [`  and ${unshown} more like it, the last at ${placeText(last.entry.source, last.finding.at)}`]
      : []),
  ];
}

/** On one line, for editors and problem matchers. */
function headline(
  { entry, finding: { at, severity, code } }: Occurrence,
  message: string,
  paint: Paint,
): string {
  return `${placeText(entry.source, at)}: ${paint(severity, `${severity} ${code}`)}: ${terminalSafe(message)}`;
}

function placeText({ path }: Source, { line, column }: Position): string {
  return `${terminalSafe(path)}:${line}:${column}`;
}

/** The line with a caret under it. Advice is about the whole statement, so its next lines follow. */
function excerpt({ entry, finding: { at, severity } }: Occurrence, paint: Paint): string[] {
  const { source } = entry;
  const { line, caret } = sourceLine(source, at);
  const statement =
    entry.shape !== '' && at.offset === entry.at.offset
      ? source.text.slice(at.offset, at.offset + entry.length)
      : '';
  const further = statement.split('\n', SHOWN_LINES + 1).slice(1);
  return [
    line,
    `${gutter('')}${' '.repeat(caret)}${paint(severity, '^')}`,
    ...further.map((text, index) =>
      index + 1 < SHOWN_LINES ? gutter(at.line + index + 1) + clipped(text) : `${gutter('')}…`,
    ),
  ];
}

function sourceLine({ text }: Source, { offset, line, column }: Position): { line: string; caret: number } {
  const skipped = column - 1 > CONTEXT.before;
  const before = `${skipped ? '…' : ''}${shown(text.slice(offset - Math.min(column - 1, CONTEXT.before), offset))}`;
  const [after = ''] = text.slice(offset, offset + CONTEXT.after + 1).split('\n', 1);
  return { line: gutter(line) + before + clipped(after), caret: widthOf(before) };
}

const gutter = (line: number | ''): string => `${String(line).padStart(6)} | `;
const shown = (text: string): string => terminalSafe(text.replaceAll('\t', '    '));
const clipped = (text: string): string =>
  text.length > CONTEXT.after ? `${shown(text.slice(0, CONTEXT.after))}…` : shown(text);

function estimateText(report: Report): string {
  const figures =
    report.kind === 'select'
      ? ([
          ['rows', report.rows],
          ['filtered rows', report.filteredRows],
          ['tombstones', report.tombstones],
        ] as const)
      : ([['bytes', report.mutationBytes]] as const);
  const parts = figures.map(([name, figure]) => `${name} ${figureText(figure)}`);
  return `estimate: ${[...parts, `time ${figureText(report.elapsedMs, 'ms')}`].join(', ')}`;
}

function fixLines({ fixes, entries }: CheckResult, paint: Paint): string[] {
  if (fixes.length === 0) return [];
  return [
    paint('statement', 'These changes would fix the most statements:'),
    ...fixes.flatMap(({ description, cql, entries: helped }, at) => {
      const places = helped
        .slice(0, SHOWN_PLACES)
        .flatMap((index): Entry | [] => entries[index] ?? [])
        .map((entry) => placeText(entry.source, entry.at));
      const more = helped.length > SHOWN_PLACES ? ` and ${helped.length - SHOWN_PLACES} more` : '';
      return [
        `  ${at + 1}. ${paint('fix', terminalSafe(description))}`,
        ...cql.map((statement) => `     ${paint('cql', terminalSafe(statement))}`),
        `     fixes ${counted(helped.length, 'statement')}: ${places.join(', ')}${more}`,
      ];
    }),
  ];
}
