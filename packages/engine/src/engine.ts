import { CostModel, openModel, saveModel } from '@cql-explain/cost-model/internal';
import { CqlSyntaxError, type ExplainStatement } from '@cql-explain/grammar';
import {
  applyDdl,
  planSelect,
  type Schema,
  StatementError,
  type StatementErrorCode,
  type Variable,
} from '@cql-explain/planner/internal';
import { type Advice, type Report, renderReport } from '@cql-explain/report';
import {
  administerGrants,
  GRANT_LIST_COLUMNS,
  RecentRights,
  requireStatementRights,
} from './access/index.ts';
import { givenFacts } from './advice/given-facts.ts';
import { adviceFor } from './advice/index.ts';
import type { Answer, Caller, Description, Engine, ExplainRequest } from './api.ts';
import { bindRequest } from './bindings.ts';
import { CassandraSettingsStore } from './cluster/cassandra-settings.ts';
import { Catalog, type ClusterView } from './cluster/catalog.ts';
import { NodeWatch } from './cluster/node-watch.ts';
import type { ExplainContext, Outcome } from './context.ts';
import { ERROR_CODE, ExplainError, isClusterError } from './errors.ts';
import { finishReport } from './finish.ts';
import { resolveOptions } from './options.ts';
import { Budget } from './sampling/budget.ts';
import { Prober } from './sampling/prober.ts';
import { SampleStore } from './sampling/sample-store.ts';
import { explainSelect } from './select/index.ts';
import type { ColumnSpec, Session } from './session.ts';
import { type EngineSettings, resolveSettings, type Settings } from './settings.ts';
import { keyspacesOf, StatementParser } from './statement.ts';
import { describeWrite, explainWrite } from './write/index.ts';

/** What an engine keeps between requests. */
interface State {
  readonly settings: Settings;
  readonly parser: StatementParser;
  readonly catalog: Catalog;
  readonly rights: RecentRights;
  readonly budget: Budget;
  readonly samples: SampleStore;
  readonly model: CostModel;
  readonly cassandraSettings: CassandraSettingsStore;
  readonly nodeWatch: NodeWatch;
}

/**
 * `savedModel` is what `saveModel` of an earlier engine returned. Throws InvalidModelError if that is
 * damaged, and TypeError for a setting that is unknown or out of range.
 */
export function createEngine(given: EngineSettings = {}, savedModel?: string): Engine {
  const settings = resolveSettings(given);
  const catalog = new Catalog();
  const state: State = {
    settings,
    parser: new StatementParser(),
    catalog,
    cassandraSettings: new CassandraSettingsStore(),
    nodeWatch: new NodeWatch(catalog, settings.nodeCheckLifetimeMs),
    rights: new RecentRights(),
    budget: new Budget(settings),
    samples: new SampleStore(settings),
    model: savedModel === undefined ? new CostModel() : openModel(savedModel),
  };
  return {
    describe: (cql, caller) => describe(state, cql, abortable(caller)).catch(rethrowAsExplainError),
    execute: (request, caller) => execute(state, request, abortable(caller)).catch(rethrowAsExplainError),
    saveModel: () => saveModel(state.model),
  };
}

/** Like Cassandra's PREPARE, it checks no permission, and shows only what the schema does. */
async function describe(state: State, cql: string, caller: Caller): Promise<Description> {
  const explain = state.parser.parse(cql);
  if (explain.kind !== 'explain') {
    return {
      answer: 'result',
      variables: [],
      columns: explain.kind === 'list-explain-grants' ? GRANT_LIST_COLUMNS : [],
    };
  }
  const { analyze, genericPlan } = resolveOptions(explain.options, state.settings);
  const { schema, partitioner } = await state.catalog.view(
    caller.session,
    keyspacesOf(explain, caller.keyspace),
  );
  function description(variables: readonly Variable[], columns: readonly ColumnSpec[]): Description {
    return {
      answer: analyze ? 'actual' : 'estimated',
      variables: genericPlan
        ? []
        : variables.map(({ keyspace, table, name, type }) => ({ keyspace, table, name, type })),
      columns: analyze ? columns : [],
    };
  }

  const { statement } = explain;
  if (statement.kind !== 'select') return description(describeWrite(statement, schema, caller.keyspace), []);
  const verdict = planSelect(schema, statement, caller.keyspace, { partitioner });
  const { table, selection, variables } = verdict.outcome === 'planned' ? verdict.plan : verdict;
  return description(
    variables,
    selection.columns.map(({ name, type }) => ({ keyspace: table.keyspace, table: table.name, name, type })),
  );
}

async function execute(state: State, request: ExplainRequest, caller: Caller): Promise<Answer> {
  const started = performance.now();
  const explain = state.parser.parse(request.cql);
  if (explain.kind !== 'explain') return { kind: 'result', result: await administerGrants(explain, caller) };
  const context = await authorizedContext(state, explain, request, caller);
  const { statement } = explain;
  if (request.pagingState !== undefined) return laterPage(explain, context);

  try {
    const given = await givenFacts(context);
    const outcome =
      statement.kind === 'select'
        ? await explainSelect(statement, context)
        : await explainWrite(statement, context);
    const advice = await adviceFor(statement, outcome, given, context);
    const report = finishReport(
      outcome.report,
      statement,
      { advice, thresholds: given.thresholds },
      performance.now() - started,
      context,
    );
    return answerOf(outcome, report, context);
  } finally {
    context.prober.close();
  }
}

async function authorizedContext(
  state: State,
  explain: ExplainStatement,
  request: ExplainRequest,
  caller: Caller,
): Promise<ExplainContext> {
  const { settings, model, samples, cassandraSettings, nodeWatch } = state;
  const { session, identity, keyspace } = caller;
  const options = resolveOptions(explain.options, settings);
  const rights = await state.rights.require(caller, options.analyze, state.budget.flooded);
  const cluster = await state.catalog.view(session, keyspacesOf(explain, keyspace));
  const { unmasked } = requireStatementRights(rights, explain.statement, cluster.schema, keyspace);
  const { start, end } = explain.statement.span;
  return {
    session,
    identity,
    keyspace,
    request,
    options,
    settings,
    cluster: { ...cluster, schema: assumedSchema(cluster, explain, keyspace) },
    model,
    prober: new Prober(session, state.budget),
    samples,
    cassandraSettings,
    nodeWatch,
    deadline: performance.now() + options.timeoutMs,
    unmasked,
    cql: request.cql.slice(start, end),
    bind: (variables) => bindRequest(request.values, variables, options.genericPlan),
  };
}

function assumedSchema(
  { schema }: ClusterView,
  { options, statement }: ExplainStatement,
  current: string | undefined,
): Schema {
  const keyspace = current ?? (statement.kind === 'batch' ? undefined : statement.table.keyspace);
  return (options.assume ?? []).reduce(
    (assumed, { statement: ddl }) => applyDdl(assumed, ddl, { keyspace }).schema,
    schema,
  );
}

/** The report went with the first page; the others are ordinary reads. */
async function laterPage({ statement }: ExplainStatement, context: ExplainContext): Promise<Answer> {
  const { session, cluster, keyspace, options, request, cql } = context;
  if (statement.kind !== 'select' || !options.analyze) {
    throw new ExplainError(ERROR_CODE.invalid, 'Only EXPLAIN ANALYZE of a SELECT has more than one page');
  }
  const verdict = planSelect(cluster.schema, statement, keyspace);
  const values = context.bind((verdict.outcome === 'planned' ? verdict.plan : verdict).variables)?.values;
  return { kind: 'result', result: await session.execute({ ...request, cql, values }) };
}

function answerOf({ result, failure }: Outcome, report: Report, { options }: ExplainContext): Answer {
  if (failure)
    throw new ExplainError(
      failure.error.code,
      [
        failure.message,
        ...report.advice.filter(({ severity }, at) => at === 0 || severity === 'error').flatMap(fixLines),
      ].join('\n'),
      { cause: failure.error, report },
    );
  const rendered = renderReport(report, options.format);
  return result ? { kind: 'actual', report, rendered, result } : { kind: 'estimated', report, rendered };
}

/** Stock clients show an error's message and nothing else. */
function fixLines({ message, fixes }: Advice): string[] {
  const shown = fixes.filter((fix, at) => at === 0 || fix === fixes.find(({ cql }) => cql.length > 0));
  return [
    message,
    ...shown.flatMap(({ description, cql }, at) => [`${at === 0 ? 'Fix' : 'Or'}: ${description}`, ...cql]),
  ];
}

function abortable(caller: Caller): Caller {
  const session: Session = {
    execute: async (request) => {
      caller.signal?.throwIfAborted();
      return caller.session.execute(request);
    },
  };
  return { ...caller, session };
}

const STATEMENT_ERROR_CODES: Readonly<Record<StatementErrorCode, number>> = {
  syntax: ERROR_CODE.syntax,
  invalid: ERROR_CODE.invalid,
  configuration: ERROR_CODE.configuration,
  unauthorized: ERROR_CODE.unauthorized,
  'already-exists': ERROR_CODE.invalid,
  'function-failure': ERROR_CODE.invalid,
};

function rethrowAsExplainError(cause: unknown): never {
  if (cause instanceof CqlSyntaxError) throw new ExplainError(ERROR_CODE.syntax, cause.message, { cause });
  if (cause instanceof StatementError)
    throw new ExplainError(STATEMENT_ERROR_CODES[cause.code], cause.message, { cause });
  if (isClusterError(cause)) throw new ExplainError(cause.code, cause.message, { cause });
  throw cause;
}
