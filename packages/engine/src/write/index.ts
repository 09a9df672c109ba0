import type { BatchStatement, WriteStatement } from '@cql-explain/grammar';
import {
  type BatchEffects,
  type BoundWrite,
  NO_EFFECTS,
  planWrite,
  type Schema,
  type StatementError,
  type Variable,
} from '@cql-explain/planner/internal';
import type { BatchReport, WriteReport } from '@cql-explain/report';
import { unknownFigure } from '@cql-explain/report/internal';
import type { BoundValue } from '@cql-explain/values';
import type { ExplainContext, Outcome } from '../context.ts';
import { ERROR_CODE } from '../errors.ts';
import { ClusterError } from '../session.ts';
import type { Exchange } from '../trace/messages.ts';
import { effectsAfter, fateOf, measureStatements, measureTotal } from './analyze.ts';
import { estimateStatement, estimateTotal } from './estimate.ts';
import { type Forecast, forecastWrite, isRefusal } from './forecast.ts';
import { plannedReplicas } from './replicas.ts';
import { type Findings, writeReport } from './report.ts';
import { OUTCOME_UNKNOWN, runWrite } from './run.ts';

type Statement = WriteStatement | BatchStatement;

export interface WriteOutcome extends Outcome<WriteReport | BatchReport> {
  /** For advice. `write.statements` holds the plans. Undefined for a refused statement. */
  readonly effects: (BatchEffects & { readonly write: BoundWrite }) | undefined;
  readonly exchanges: readonly Exchange[];
}

export function describeWrite(
  statement: Statement,
  schema: Schema,
  keyspace: string | undefined,
): readonly Variable[] {
  return planWrite(schema, statement, keyspace).variables;
}

/** Throws StatementError for unknown names and for values that do not fit their type. */
export async function explainWrite(statement: Statement, context: ExplainContext): Promise<WriteOutcome> {
  let forecast: Forecast;
  let values: readonly BoundValue[] | undefined;
  try {
    const plan = planWrite(context.cluster.schema, statement, context.keyspace);
    const bindings = context.bind(plan.variables);
    values = bindings?.values;
    forecast = await forecastWrite(plan, bindings, context);
  } catch (error) {
    if (isRefusal(error)) return refusedWrite(statement, error, context);
    throw error;
  }
  if (context.options.analyze) return analyzeWrite(statement, forecast, values, context);
  const ofStatement = (position: number): Findings => estimateStatement(forecast, position, context);
  return {
    report: writeReport(statement, estimateTotal(forecast, context), ofStatement, context),
    effects: { ...forecast.effects, write: forecast.write },
    exchanges: [],
  };
}

async function analyzeWrite(
  statement: Statement,
  forecast: Forecast,
  values: readonly BoundValue[] | undefined,
  context: ExplainContext,
): Promise<WriteOutcome> {
  // A counter's leader may answer before it has written to the other replicas, or traced that it will.
  const counters = forecast.write.statements.filter(({ plan }) => plan.table.counter);
  const run = await runWrite(
    context,
    values,
    plannedReplicas(forecast.write, counters, context.cluster).value ?? 0,
  );
  const fate = fateOf(forecast, run);
  const { write, effects } = forecast;
  const outcome: WriteOutcome = {
    report: writeReport(
      statement,
      measureTotal(forecast, run),
      measureStatements(forecast, run, context),
      context,
    ),
    effects: {
      write,
      total: effectsAfter(fate, effects.total),
      statements: effects.statements.map((each) => effectsAfter(fate, each)),
    },
    exchanges: run.exchanges,
  };
  if ('result' in run.answer) return { ...outcome, result: run.answer.result };
  const { error } = run.answer;
  const message =
    fate === 'unknown' ? `${error.message.replace(/\.?$/, '.')} ${OUTCOME_UNKNOWN}` : error.message;
  return { ...outcome, failure: { error, message } };
}

/** Even ANALYZE sends nothing here, so that no write is ever applied without a report. */
function refusedWrite(
  statement: Statement,
  { message }: StatementError,
  context: ExplainContext,
): WriteOutcome {
  const nothing: Findings = {
    effects: { ...NO_EFFECTS, bytes: undefined },
    elapsedMs: unknownFigure(),
    replicas: unknownFigure(),
    notes: [],
    sources: {},
  };
  return {
    report: writeReport(statement, { ...nothing, refused: message }, () => nothing, context),
    effects: undefined,
    exchanges: [],
    ...(context.options.analyze && {
      failure: { error: new ClusterError(ERROR_CODE.invalid, message), message },
    }),
  };
}
