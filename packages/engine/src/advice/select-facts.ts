import type { CommonFacts, SelectFacts } from '@cql-explain/advice/internal';
import { countSelect, type Sample } from '@cql-explain/cost-model/internal';
import type { SelectStatement } from '@cql-explain/grammar';
import { bindSelect, RefusalError, type SelectPlan } from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import { estimatedFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';
import type { SelectOutcome } from '../select/index.ts';
import { profileOf } from './profiles.ts';
import { sampleSelection } from './samples.ts';

export async function selectFacts(
  statement: SelectStatement,
  outcome: SelectOutcome,
  common: Omit<CommonFacts, 'profiles'>,
  context: ExplainContext,
): Promise<SelectFacts> {
  const { verdict, refusal, plan, bound, findings } = outcome;
  const { table, conditions } = verdict.outcome === 'planned' ? verdict.plan : verdict;
  const sample =
    findings.sample ??
    (plan?.needsAllowFiltering && bound && context.options.analyze
      ? await sampleSelection(plan, bound, context)
      : undefined);
  const sought = bound ? [...bound.indexPredicates, ...bound.filters] : [];
  const profiles =
    sample && plan?.reach === 'ring' && !sample.indexed
      ? [...new Set(sought.map(({ column }) => column))].flatMap(
          (column) => profileOf(sample, column, sought) ?? [],
        )
      : [];
  return {
    ...common,
    kind: 'select',
    statement,
    table,
    conditions,
    refusal,
    plan,
    bound,
    profiles,
    figures: findings.figures,
    rowsReadUnder: (other) => sample && rowsReadUnder(other, sample, context),
    tombstoneAlarm: undefined,
    liveRows: undefined,
    usualPartitionRows: undefined,
  };
}

function rowsReadUnder(plan: SelectPlan, sample: Sample, context: ExplainContext): Figure | undefined {
  const bindings = context.bind(plan.variables);
  if (bindings === undefined) return undefined;
  try {
    // The other plan's indexes did not find these rows, so each of its conditions must be tested.
    const { rowsRead } = countSelect(plan, bindSelect(plan, bindings), {
      ...sample,
      indexed: false,
      knownHits: undefined,
    });
    return Number.isFinite(rowsRead.high) ? estimatedFigure(Math.round(rowsRead.value), rowsRead) : undefined;
  } catch (error) {
    if (error instanceof RefusalError) return undefined;
    throw error;
  }
}
