import type { Column } from '../../schema/index.ts';
import type { Refusal } from '../refusal.ts';
import { columnsOf } from '../where/restrictions.ts';
import type { Rule } from './rule.ts';

function isPerPartition({ kind }: Column): boolean {
  return kind === 'partition-key' || kind === 'static';
}

export const staticSelectionHasNoClustering: Rule = ({ select: { selection }, access }) => {
  const selected = selection.tableColumns;
  const columns = columnsOf(access.restrictions.clustering);
  const onlyStatic = selected.some(({ kind }) => kind === 'static') && selected.every(isPerPartition);
  if (!onlyStatic || columns.length === 0) return undefined;
  return {
    message: 'Cannot restrict clustering columns when selecting only static columns',
    reason: { kind: 'clustering-with-static-selection', columns },
  };
};

export const distinctIsPerPartition: Rule = ({ select, access }) => {
  if (!select.statement.distinct) return undefined;
  if (select.perPartitionLimit) {
    return {
      message: 'PER PARTITION LIMIT is not allowed with SELECT DISTINCT queries',
      reason: { kind: 'per-partition-limit' },
    };
  }
  const { clustering, others } = access.restrictions;
  const restricted = [...columnsOf([...clustering, ...others]), ...(select.ann ? [select.ann.column] : [])];
  // Sorting on the coordinator needs the values of the ordering columns, so they count as requested.
  const sortedBy = access.keyHasIn ? select.orderings.map(({ column }) => column) : [];
  const requested = [...select.selection.tableColumns, ...sortedBy];
  return (
    refuseDistinct(
      restricted.filter((column) => !isPerPartition(column)),
      () => 'with WHERE clause only supports restriction by partition key and/or static columns.',
    ) ??
    refuseDistinct(
      requested.filter((column) => !isPerPartition(column)),
      (name) => `queries must only request partition key columns and/or static columns (not ${name})`,
    ) ??
    refuseDistinct(
      access.walksRing ? access.table.partitionKey.filter((column) => !requested.includes(column)) : [],
      (name) => `queries must request all the partition key columns (missing ${name})`,
    )
  );
};

function refuseDistinct(
  columns: readonly Column[],
  fault: (firstName: string) => string,
): Refusal | undefined {
  const [first] = columns;
  return first && { message: `SELECT DISTINCT ${fault(first.name)}`, reason: { kind: 'distinct', columns } };
}

export const perPartitionLimitHasRows: Rule = ({ select }) =>
  select.perPartitionLimit && select.selection.isAggregate && select.groups.length === 0
    ? {
        message: 'PER PARTITION LIMIT is not allowed with aggregate queries.',
        reason: { kind: 'per-partition-limit' },
      }
    : undefined;
