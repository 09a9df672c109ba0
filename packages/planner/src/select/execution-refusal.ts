import type { Consistency } from '@cql-explain/values';
import { decodeInt } from '@cql-explain/values/internal';
import { consistencyRefusal, isSerial } from '../ring/index.ts';
import { isPrimaryKey } from '../schema/lookup.ts';
import type { Column } from '../schema/model.ts';
import type { PreparedTerm } from '../terms/index.ts';
import { likeRefusal } from './bind/like.ts';
import type { BoundSelect } from './bound.ts';
import type { PlannedCondition, SelectPlan } from './plan.ts';
import type { Refusal } from './refusal.ts';
import { isRange } from './where/condition.ts';

const MAX_ANN_LIMIT = 1000;
const NO_LIMIT = 2 ** 31 - 1;

/** What passes PREPARE and then fails whatever the bound values are. */
export function executionRefusal(plan: SelectPlan): Refusal | undefined {
  const limit = constantOf(plan.limit);
  return (
    groupingRefusal(plan) ??
    annRefusal(plan) ??
    plan.rowFilter.map((condition) => filterRefusal(plan, condition)).find((refusal) => refusal) ??
    (limit?.length === 4 ? annLimitRefusal(plan, decodeInt(limit)) : undefined)
  );
}

function constantOf(term: PreparedTerm | undefined): Buffer | undefined {
  return term?.kind === 'constant' ? (term.value ?? undefined) : undefined;
}

function groupingRefusal({ groupBy }: SelectPlan): Refusal | undefined {
  const selector = groupBy?.selector;
  if (!selector || selector.isMonotonic) return undefined;
  return {
    message: `Only monotonic functions are supported in the GROUP BY clause. Got: ${selector.name} `,
    reason: { kind: 'group-by', columns: selector.columns },
  };
}

function annRefusal(plan: SelectPlan): Refusal | undefined {
  if (plan.ordering?.kind !== 'ann') return undefined;
  const reason = { kind: 'ann-unsupported', column: plan.ordering.column } as const;
  if (plan.aggregate) return { message: 'Top-K queries can not be run with aggregation', reason };
  if (constantOf(plan.perPartitionLimit)) return { message: ANN_PARTITION_LIMIT, reason };
  return plan.limit ? undefined : annLimitRefusal(plan, undefined);
}

export const ANN_PARTITION_LIMIT = 'Top-K queries do not support per-partition limits';

export function annLimitRefusal(plan: SelectPlan, limit: number | undefined): Refusal | undefined {
  if (plan.ordering?.kind !== 'ann' || (limit !== undefined && limit <= MAX_ANN_LIMIT)) return undefined;
  const message =
    limit === undefined || limit === NO_LIMIT
      ? 'Top-K queries must have a limit specified and the limit must be less than the query page size'
      : `Use of ANN OF in an ORDER BY clause requires a LIMIT that is not greater than ${MAX_ANN_LIMIT}. LIMIT was ${limit}`;
  return { message, reason: { kind: 'ann-limit', maximum: MAX_ANN_LIMIT } };
}

function filterRefusal(plan: SelectPlan, condition: PlannedCondition): Refusal | undefined {
  const { subject, operator, columns, terms } = condition;
  const reason = { kind: 'multi-column-filter', columns } as const;
  if (subject === 'tuple' && isRange(operator)) {
    return { message: 'Multi-column slice restrictions cannot be used for filtering.', reason };
  }
  if (subject === 'tuple' && operator === 'in' && columns.length > 1) {
    return { message: 'Multicolumn IN filters are not supported', reason };
  }
  const pattern = operator === 'like' ? constantOf(terms[0]) : undefined;
  return pattern && columns[0] && likeRefusal(plan.table, columns[0], pattern);
}

export interface ReadRequest {
  readonly consistency: Consistency;
  /** Undefined, or not positive, for no paging. */
  readonly pageSize: number | undefined;
  /** Summed over the datacenters. */
  readonly replicationFactor: number;
}

/** What Cassandra refuses because of the consistency level or the page size. */
export function requestRefusal(
  plan: SelectPlan,
  bound: BoundSelect,
  request: ReadRequest,
): Refusal | undefined {
  const message = consistencyFault(plan, bound, request);
  if (message) return { message, reason: { kind: 'consistency' } };
  const column = unreconcilableIn(plan, bound, request);
  if (column) {
    return {
      message:
        'Operator IN is only supported in intersections for reads that do not require replica reconciliation.',
      reason: { kind: 'index-with-in-filter', column },
    };
  }
  const { ordering } = plan;
  const paged = (request.pageSize ?? 0) > 0 && usesPager(plan, bound, request);
  if (ordering?.kind !== 'clustering' || !ordering.coordinatorSort || !paged) return undefined;
  return {
    message:
      'Cannot page queries with both ORDER BY and a IN restriction on the partition key; you must either ' +
      'remove the ORDER BY or the IN and sort client side, or disable paging for this query',
    reason: { kind: 'order-with-paged-in', columns: ordering.columns },
  };
}

function consistencyFault(plan: SelectPlan, bound: BoundSelect, request: ReadRequest): string | undefined {
  const { consistency } = request;
  if (!isSerial(consistency)) return consistencyRefusal(consistency, { kind: 'read' });
  if (plan.ordering?.kind === 'ann') {
    return `Top-K queries can only be run with consistency level ONE/LOCAL_ONE. Consistency level ${consistency} was used.`;
  }
  // A pager reads the partitions one by one, which SERIAL allows.
  const together =
    bound.partitions.kind === 'keys' && bound.partitions.keys.length > 1 && !usesPager(plan, bound, request);
  return together && !bound.empty
    ? 'SERIAL/LOCAL_SERIAL consistency may only be requested for one partition at a time'
    : undefined;
}

/** Cassandra does without a pager where the whole result is sure to fit in one page. */
function usesPager(
  { aggregate, ordering }: SelectPlan,
  bound: BoundSelect,
  { pageSize = 0 }: ReadRequest,
): boolean {
  const sorts = ordering?.kind === 'clustering' && ordering.coordinatorSort;
  const mostRows = (sorts ? undefined : bound.limit) ?? NO_LIMIT;
  return aggregate || (pageSize > 0 && !bound.empty && mostRows > pageSize);
}

/** Any SAI index on the table refuses IN, where replicas must agree on more than one column that can change. */
function unreconcilableIn(plan: SelectPlan, bound: BoundSelect, request: ReadRequest): Column | undefined {
  const { table, rowFilter, ordering } = plan;
  const { consistency, replicationFactor } = request;
  const reconciles = consistency !== 'ONE' && consistency !== 'LOCAL_ONE' && replicationFactor > 1;
  if (!reconciles || bound.empty || ordering?.kind === 'ann') return undefined;
  if (!table.indexes.some(({ kind }) => kind === 'sai')) return undefined;
  const tested = rowFilter.flatMap(({ columns }) => columns);
  const mutable = new Set(tested.filter((column) => !isPrimaryKey(column)));
  const intersects = mutable.size > 1 || (tested.length > 1 && tested.some(({ kind }) => kind === 'static'));
  return intersects ? rowFilter.find(({ operator }) => operator === 'in')?.columns[0] : undefined;
}
