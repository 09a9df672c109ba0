import type { SelectStatement } from '@cql-explain/grammar';
import {
  type BoundSelect,
  planSelect,
  type Refusal,
  type SelectPlan,
  type SelectVerdict,
} from '@cql-explain/planner/internal';
import type { SelectReport } from '@cql-explain/report';
import { bindSelectRequest, withValues } from '../bindings.ts';
import type { ExplainContext, Outcome } from '../context.ts';
import { ERROR_CODE } from '../errors.ts';
import { ClusterError } from '../session.ts';
import { analyzeSelect } from './analyze.ts';
import { estimateSelect, withoutSampling } from './estimate.ts';
import { type SelectFindings, unmeasured } from './findings.ts';
import { type Subject, selectReport } from './report.ts';
import type { Run } from './run.ts';
import { TYPICAL_VALUES_NOTE, typicalValues } from './typical-values.ts';

export interface SelectOutcome extends Outcome<SelectReport> {
  readonly verdict: SelectVerdict;
  /** Set by the verdict, or by the values or settings of this request. */
  readonly refusal: Refusal | undefined;
  /** For a statement that lacks only ALLOW FILTERING, the plan with it. */
  readonly plan: SelectPlan | undefined;
  readonly bound: BoundSelect | undefined;
  readonly findings: SelectFindings;
}

const WITH_FILTERING_NOTE = 'The figures are for the statement with ALLOW FILTERING added.';

export async function explainSelect(
  statement: SelectStatement,
  context: ExplainContext,
): Promise<SelectOutcome> {
  const { cluster, keyspace, options } = context;
  const verdict = planSelect(cluster.schema, statement, keyspace, { partitioner: cluster.partitioner });
  const plan = verdict.outcome === 'planned' ? verdict.plan : verdict.withFiltering;
  const subject: Subject = verdict.outcome === 'planned' ? verdict.plan : (verdict.withFiltering ?? verdict);
  const given = context.bind(subject.variables);
  const typical =
    given === undefined && plan && options.costs ? await typicalValues(plan, context) : undefined;
  const bindings = typical ? withValues(typical) : given;
  const { bound, obstacle } =
    plan && bindings
      ? bindSelectRequest(plan, bindings, cluster.schema, context.request)
      : { bound: undefined, obstacle: undefined };
  const refusal = verdict.outcome === 'refused' ? verdict : obstacle;

  function outcome(findings: SelectFindings, ...notes: string[]): SelectOutcome {
    const report = selectReport(
      subject,
      { ...findings, notes: [...notes, ...findings.notes] },
      refusal?.message,
      context,
    );
    return { report, verdict, refusal, plan, bound, findings };
  }

  if (refusal && (options.analyze || plan === undefined || obstacle)) {
    const refused = outcome(unmeasured({}));
    const { message } = refusal;
    return options.analyze
      ? { ...refused, failure: { error: new ClusterError(ERROR_CODE.invalid, message), message } }
      : refused;
  }
  if (plan === undefined) throw new Error('A SELECT has a plan or a refusal');
  if (!options.costs) return outcome(withoutSampling(plan, bound, context));
  if (bound === undefined || bindings === undefined) {
    return outcome(
      withoutSampling(plan, bound, context, [
        'Rows, tombstones and time are unknown, because the table gave no typical value for some marker.',
      ]),
    );
  }
  if (options.analyze) {
    const { findings, run } = await analyzeSelect(plan, bound, bindings, context);
    return { ...outcome(findings), ...answerOf(run, plan) };
  }
  return outcome(
    await estimateSelect(plan, bound, context),
    ...(refusal ? [WITH_FILTERING_NOTE] : []),
    ...(typical ? [TYPICAL_VALUES_NOTE] : []),
  );
}

function answerOf(
  { ending, firstPage }: Run,
  { table, selection }: SelectPlan,
): Pick<Outcome, 'result' | 'failure'> {
  if (ending.kind === 'failed') return { failure: { error: ending.error, message: ending.error.message } };
  if (firstPage) return { result: { ...firstPage, traceId: undefined } };
  const columns = selection.columns.map(({ name, type }) => ({
    keyspace: table.keyspace,
    table: table.name,
    name,
    type,
  }));
  return {
    result: {
      columns,
      rows: [],
      warnings: ['The time ran out before the first page arrived, so no rows are shown.'],
    },
  };
}
