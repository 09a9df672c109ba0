import { type ExplainableStatement, print } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { unknownFigure } from '@cql-explain/report/internal';
import type { Advised } from './advice/index.ts';
import type { ExplainContext } from './context.ts';
import { withoutLiterals } from './redact.ts';

/** Applies the options that hold for every kind of report. */
export function finishReport(
  draft: Report,
  statement: ExplainableStatement,
  { advice, thresholds }: Advised,
  elapsedMs: number,
  context: ExplainContext,
): Report {
  const { options, prober, model } = context;
  const { thresholds: _, disabledAdvice, ...settings } = context.settings;
  const { probes, rows } = prober.spent;
  const assumptions = options.assume.map(({ statement: ddl }) => `Assumes: ${print(ddl)}`);
  const report = shape({ ...draft, notes: [...assumptions, ...(draft.notes ?? [])] }, statement, context);
  const costs = Object.entries(model.costs).map(([kind, ms]) => [
    `costMs.${kind}`,
    Number(ms.toPrecision(2)),
  ]);
  const limits = Object.entries(thresholds).map(([name, value]) => [`thresholds.${name}`, value]);
  return {
    ...report,
    advice,
    ...(options.summary && {
      summary: { probes, rowsRead: rows, elapsedMs: options.timing ? elapsedMs : null },
    }),
    ...(options.settings && {
      settings: {
        ...settings,
        disabledAdvice: disabledAdvice.join(', ') || 'none',
        ...Object.fromEntries([...limits, ...costs]),
      },
    }),
  };
}

function shape<R extends Report>(report: R, statement: ExplainableStatement, context: ExplainContext): R {
  const { costs, timing, redact } = context.options;
  const { notes, refused, details, ...rest } = report;
  const omitted = [...(costs ? [] : ['costs']), ...(timing ? [] : ['timing'])];
  const hide = redact ? withoutLiterals : String;
  const inner =
    report.kind === 'batch' && statement.kind === 'batch'
      ? { reports: report.statements, trees: statement.statements }
      : undefined;
  return {
    ...rest,
    ...(redact && { statement: print(statement, { redact }) }),
    ...(!timing && { elapsedMs: unknownFigure() }),
    ...(refused !== undefined && { refused: hide(refused) }),
    ...(inner && {
      statements: inner.reports.map((part, index) => shape(part, inner.trees[index] ?? statement, context)),
    }),
    ...(notes?.length && { notes }),
    ...(omitted.length > 0 && { omitted }),
    ...(details && {
      details: timing
        ? details
        : {
            ...details,
            replicas: details.replicas.map((share) => ({ ...share, elapsedMs: unknownFigure() })),
          },
    }),
  } as R;
}
