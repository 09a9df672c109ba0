import type { Index, PlannedCondition, Table } from '@cql-explain/planner/internal';
import type { ColumnProfile, SelectFacts, WriteFacts } from './facts.ts';
import type { Thresholds } from './thresholds.ts';

export function isUnique({ sampledValues, distinctValues }: ColumnProfile, thresholds: Thresholds): boolean {
  return (
    sampledValues >= thresholds.sampledValues &&
    distinctValues * 100 >= sampledValues * thresholds.uniquePercent
  );
}

export function isCommon(
  share: number | undefined,
  { sampledValues }: ColumnProfile,
  thresholds: Thresholds,
): boolean {
  return (
    share !== undefined &&
    sampledValues >= thresholds.sampledValues &&
    share * 100 >= thresholds.commonPercent
  );
}

/** The indexes that a read searches across the ring. Within one partition, cardinality does no harm. */
export function searchedIndexes({
  plan,
  profiles,
  refusal,
}: SelectFacts): { index: Index; condition: PlannedCondition; profile: ColumnProfile }[] {
  if (!plan || refusal || plan.reach === 'partition') return [];
  return plan.conditions.flatMap((condition) => {
    const { index, columns } = condition;
    const profile = profiles.find(({ column }) => column === columns[0]);
    const isFirst = plan.conditions.find((other) => other.index === index) === condition;
    return index && profile && isFirst ? [{ index, condition, profile }] : [];
  });
}

export function writtenLegacyIndexes({
  effects,
  profiles,
}: WriteFacts): { table: Table; index: Index; profile: ColumnProfile }[] {
  return (effects?.total.indexes ?? []).flatMap(({ table, index }) => {
    const profile = profiles.find(
      ({ column, target }) => column === table.columns.get(index.column ?? '') && target === index.target,
    );
    return index.kind === 'legacy' && profile ? [{ table, index, profile }] : [];
  });
}
