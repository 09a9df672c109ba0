import type { SelectStatement } from '@cql-explain/grammar';
import type { Schema } from '../schema/index.ts';
import { accessOf } from './access.ts';
import { buildPlan } from './build-plan.ts';
import { executionRefusal } from './execution-refusal.ts';
import { serves } from './indexes/operators.ts';
import type { PlanOptions, SelectPlan, SelectVerdict } from './plan.ts';
import { type Refusal, RefusalError } from './refusal.ts';
import { type ResolvedSelect, resolveSelect } from './resolve-select.ts';
import { RULES } from './rules/index.ts';
import { restrict } from './where/restrict.ts';
import type { Restrictions } from './where/restrictions.ts';

/**
 * Cassandra 5.0's verdict on a SELECT. Throws StatementError for an unknown name or an ill-typed term.
 * What depends on bound values is left to `bindSelect`, and on the request to `requestRefusal`.
 */
export function planSelect(
  schema: Schema,
  statement: SelectStatement,
  keyspace: string | undefined,
  options: PlanOptions = {},
): SelectVerdict {
  const select = resolveSelect(schema, statement, keyspace, options.partitioner);
  const strict = judge(select, false);
  // ALLOW FILTERING only lifts refusals, so a statement that passes without it has the same plan with it.
  const lenient = strict.plan ? strict : judge(select, true);
  const verdict = statement.allowFiltering ? lenient : strict;
  if (!verdict.refusal) return { outcome: 'planned', plan: verdict.plan };
  const { table, conditions, selection, variables } = select;
  return {
    outcome: 'refused',
    message: verdict.refusal.message,
    reason: verdict.refusal.reason,
    table,
    conditions,
    selection,
    variables,
    withFiltering: lenient.refusal
      ? undefined
      : { ...lenient.plan, statement: { ...statement, allowFiltering: true } },
    prepared: verdict.plan,
  };
}

/** With both, PREPARE succeeds and execution fails. */
type Judgement =
  | { readonly plan: SelectPlan; readonly refusal: undefined }
  | { readonly plan: SelectPlan | undefined; readonly refusal: Refusal };

function judge(select: ResolvedSelect, allowFiltering: boolean): Judgement {
  const { table, conditions, ann } = select;
  let restrictions: Restrictions;
  try {
    restrictions = restrict(table, conditions, allowFiltering ? 'filtering' : 'select');
  } catch (error) {
    if (error instanceof RefusalError) return { plan: undefined, refusal: error };
    throw error;
  }
  const annIndex = ann && table.indexes.find((index) => serves(index, ann.column, 'ann'));
  const expressions = conditions.filter(({ operator }) => operator === 'expr');
  const access = accessOf(table, restrictions, expressions, annIndex);
  const input = { select, access, annIndex, allowFiltering, mayFilter: allowFiltering || table.virtual };
  for (const rule of RULES) {
    const refusal = rule(input);
    if (refusal) return { plan: undefined, refusal };
  }
  const plan = buildPlan(input);
  const refusal = executionRefusal(plan);
  return refusal ? { plan, refusal } : { plan, refusal: undefined };
}
