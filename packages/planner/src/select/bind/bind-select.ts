import { decodeInt } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { type Bindings, evaluateTerm, type PreparedTerm } from '../../terms/index.ts';
import type { BoundSelect, PartitionSelection, Predicate } from '../bound.ts';
import { ANN_PARTITION_LIMIT, annLimitRefusal, executionRefusal } from '../execution-refusal.ts';
import { serves } from '../indexes/operators.ts';
import { saiChangesText } from '../indexes/text-analysis.ts';
import type { PlannedCondition, SelectPlan } from '../plan.ts';
import { RefusalError, throwIfRefused } from '../refusal.ts';
import { bindClustering } from './clustering.ts';
import { likeRefusal } from './like.ts';
import { operandsOf } from './operands.ts';
import { bindPartitionKeys, bindTokenBounds, checkPartitionKey } from './partitions.ts';
import { filterValue, testsOf } from './predicates.ts';

/** Works out what a plan reads for these values. Throws StatementError for a value that Cassandra refuses. */
export function bindSelect(plan: SelectPlan, bindings: Bindings): BoundSelect {
  const { table, restrictions, ordering } = plan;
  const limit = bindLimit(plan.limit, bindings);
  const perPartitionLimit = bindLimit(plan.perPartitionLimit, bindings);
  throwIfRefused(executionRefusal(plan));
  const ann = ordering?.kind === 'ann' ? ordering : undefined;
  if (ann && perPartitionLimit !== undefined) {
    throw new RefusalError(ANN_PARTITION_LIMIT, { kind: 'ann-unsupported', column: ann.column });
  }
  throwIfRefused(annLimitRefusal(plan, limit));

  const predicates = plan.rowFilter.flatMap((condition) => predicatesOf(plan, condition, bindings));
  const annVector = ann && filterValue(evaluateTerm(ann.vector, bindings), ann.column);
  const partitions = bindPartitions(plan, bindings);
  const noKeys = partitions.kind === 'keys' && partitions.keys.length === 0;
  const clustering = noKeys
    ? ({ kind: 'slices', slices: [] } as const)
    : bindClustering(table, restrictions, bindings);
  const empty =
    clustering.slices.length === 0 ||
    (partitions.kind === 'range' && partitions.bounds.first > partitions.bounds.last);
  if (!empty && partitions.kind === 'keys') partitions.keys.forEach(checkPartitionKey);

  return {
    partitions,
    clustering,
    indexPredicates: predicates.filter(({ index }) => index),
    filters: predicates.filter(({ index, condition }) => !index && condition.role !== 'clustering'),
    // Null and unset get this far only where Cassandra does not check them.
    conditions: plan.conditions.map((condition) => ({
      condition,
      values: (empty ? [] : operandsOf(condition, bindings)).filter((value) => Buffer.isBuffer(value)),
    })),
    annVector,
    limit,
    perPartitionLimit,
    empty,
  };
}

function bindLimit(term: PreparedTerm | undefined, bindings: Bindings): number | undefined {
  const value = term ? evaluateTerm(term, bindings) : 'unset';
  if (value === 'unset') return undefined;
  if (!value?.length) throw invalid('Invalid null value of limit');
  const limit = decodeInt(value);
  if (limit <= 0) throw invalid('LIMIT must be strictly positive');
  return limit;
}

function bindPartitions(
  { table, reach, restrictions, unknowns }: SelectPlan,
  bindings: Bindings,
): PartitionSelection {
  // Another partitioner's tokens cannot be placed, so they narrow nothing.
  const token = unknowns.some(({ kind }) => kind === 'partitioner') ? undefined : restrictions.token;
  return reach === 'partition' || reach === 'partitions'
    ? { kind: 'keys', keys: bindPartitionKeys(table, { ...restrictions, token }, bindings) }
    : { kind: 'range', bounds: bindTokenBounds(token, bindings) };
}

function predicatesOf(plan: SelectPlan, condition: PlannedCondition, bindings: Bindings): Predicate[] {
  const indexes = condition.index ? (plan.index?.indexes ?? []) : [];
  const isSai = plan.index?.kind === 'sai';
  // The rows of a range read are tested again, unless an index changes text so that they would fail.
  const rechecked = isSai && plan.reach !== 'partition' && !plan.index?.indexes.some(saiChangesText);
  return testsOf(condition, bindings).map((test) => {
    if (test.operator === 'like') throwIfRefused(likeRefusal(plan.table, test.column, test.value));
    const index = indexes.find((candidate) => serves(candidate, test.column, test.operator));
    return { ...test, condition, index, bySai: isSai && test.operator !== 'in', rechecked };
  });
}
