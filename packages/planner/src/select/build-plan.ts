import { isKnownPartitioner } from '../ring/index.ts';
import type { Index } from '../schema/index.ts';
import type { Access } from './access.ts';
import { assignIndexes, indexChoices, indexUnknowns, unusedIndexes } from './indexes/choose.ts';
import type {
  ConditionRole,
  Grouping,
  PlannedCondition,
  QueryType,
  SelectOrdering,
  SelectPlan,
} from './plan.ts';
import type { ResolvedSelect } from './resolve-select.ts';
import { isFunction } from './rules/group-by.ts';
import { reversals } from './rules/order-by.ts';
import type { RuleInput } from './rules/rule.ts';
import type { Condition } from './where/condition.ts';
import { partitionKeyIndexes } from './where/resolve.ts';
import { columnsOf, conditionsOf, slicingRestrictions } from './where/restrictions.ts';

const TYPE_BY_REACH: Readonly<Record<SelectPlan['reach'], QueryType>> = {
  partition: 'single partition slice',
  partitions: 'multi partition range',
  'token-range': 'multi partition range',
  ring: 'full scan',
};

/** Describes a SELECT that has passed the rules. */
export function buildPlan(input: RuleInput): SelectPlan {
  const { select, access, annIndex, allowFiltering } = input;
  const { statement, table, partitioner } = select;
  const { restrictions, rowFilter } = access;
  const choices = indexChoices(table, rowFilter, annIndex);
  const [index] = choices;
  const assigned = assignIndexes(index, rowFilter);
  const planned = new Map<Condition, PlannedCondition>(
    select.conditions.map((condition) => {
      const serving = assigned.get(condition);
      return [condition, { ...condition, role: roleOf(condition, serving, access), index: serving }];
    }),
  );
  const conditions = [...planned.values()];
  const reach = reachOf(access);
  return {
    statement,
    table,
    type: index ? 'secondary index' : TYPE_BY_REACH[reach],
    reach,
    conditions,
    filtering: conditions.some(({ role }) => role === 'filter'),
    needsAllowFiltering: allowFiltering,
    index,
    indexCandidates: choices.length > 1 ? choices : [],
    unusedIndexes: unusedIndexes(
      table,
      select.conditions,
      access.walksRing ? select.conditions : rowFilter,
      index,
    ),
    ordering: orderingOf(input),
    reversed: [...reversals(select).values()].includes(true),
    aggregate: select.selection.isAggregate || select.groups.length > 0,
    groupBy: groupingOf(select),
    distinct: statement.distinct,
    returnsStaticOnlyRows:
      index?.kind !== 'sasi' &&
      restrictions.clustering.length === 0 &&
      select.ann?.column.kind !== 'regular' &&
      columnsOf(restrictions.others).every(({ kind }) => kind === 'static'),
    limit: select.limit,
    perPartitionLimit: select.perPartitionLimit,
    selection: select.selection,
    variables: select.variables,
    partitionKeyIndexes: partitionKeyIndexes(table, conditions),
    unknowns: [
      ...indexUnknowns(table, rowFilter, choices),
      ...(partitioner && !isKnownPartitioner(partitioner)
        ? [{ kind: 'partitioner', className: partitioner } as const]
        : []),
    ],
    restrictions,
    rowFilter: rowFilter.flatMap((condition) => planned.get(condition) ?? []),
  };
}

function reachOf({ walksRing, keyHasIn, restrictions }: Access): SelectPlan['reach'] {
  if (walksRing) return restrictions.token ? 'token-range' : 'ring';
  return keyHasIn ? 'partitions' : 'partition';
}

function roleOf(condition: Condition, index: Index | undefined, access: Access): ConditionRole {
  if (condition.subject === 'token') return 'token';
  if (condition.columns[0]?.kind === 'partition-key' && !access.walksRing) return 'partition key';
  const slices = conditionsOf(slicingRestrictions(access.restrictions)).includes(condition);
  // Across the ring it is the index that finds the partitions, although the condition also slices them.
  if (slices && !(index && access.walksRing)) return 'clustering';
  return index ? 'index' : 'filter';
}

function orderingOf({ select, access, annIndex }: RuleInput): SelectOrdering | undefined {
  const { ann } = select;
  if (ann?.vector && annIndex)
    return { kind: 'ann', column: ann.column, vector: ann.vector, index: annIndex };
  const columns = [...reversals(select).keys()];
  return columns.length > 0 ? { kind: 'clustering', columns, coordinatorSort: access.keyHasIn } : undefined;
}

function groupingOf({ groups }: ResolvedSelect): Grouping | undefined {
  const last = groups.at(-1);
  const column = last?.prepared.columns[0];
  if (!last || !column) return undefined;
  return {
    clusteringPrefix: column.kind === 'clustering' ? column.position + 1 : 0,
    selector: isFunction(last) ? last.prepared : undefined,
  };
}
