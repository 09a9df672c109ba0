import type { Column, Table } from '../../schema/index.ts';
import { conflict } from '../where/merge.ts';
import { columnsOf, missingPartitionKey } from '../where/restrictions.ts';
import type { Rule } from './rule.ts';

export const annIsAlone: Rule = ({ select: { ann, orderings }, access }) => {
  if (!ann) return undefined;
  const reason = { kind: 'ann-unsupported', column: ann.column } as const;
  if (orderings.filter(({ vector }) => vector).length > 1) {
    return { message: 'Cannot specify more than one ANN ordering', reason };
  }
  if (orderings.length > 1) return { message: 'ANN ordering does not support any other ordering', reason };
  if (ann.descending) return { message: 'Descending ANN ordering is not supported', reason };
  const restriction = access.restrictions.others.find(({ columns }) => columns.includes(ann.column));
  return restriction && conflict(restriction, [ann.column]);
};

export const annIsIndexed: Rule = ({ select: { ann }, annIndex }) => {
  if (!ann) return undefined;
  const { column } = ann;
  if (column.type.kind !== 'vector' || column.type.element.kind !== 'float') {
    return {
      message: 'ANN ordering is only supported on float vector indexes',
      reason: { kind: 'ann-unsupported', column },
    };
  }
  if (annIndex) return undefined;
  return {
    message: 'ANN ordering by vector requires the column to be indexed',
    reason: { kind: 'ann-without-index', column },
  };
};

export const annNeedsNoFilter: Rule = ({ select, access }) => {
  if (!select.ann) return undefined;
  const { table, restrictions } = access;
  const slicesOnly =
    !access.filtersClustering &&
    (missingPartitionKey(table, restrictions).length === 0 ||
      (restrictions.token && !access.filtersPartitionKey));
  const unindexed = columnsOf([
    ...restrictions.others,
    ...(slicesOnly ? [] : restrictions.clustering),
  ]).filter((column) => !isIndexed(table, column));
  const columns = access.filtersPartitionKey ? columnsOf(restrictions.partitionKey) : unindexed;
  if (columns.length === 0) return undefined;
  return {
    message: 'ANN ordering by vector requires all restricted column(s) to be indexed',
    reason: { kind: 'ann-with-filter', columns },
  };
};

export const vectorIndexIsForAnn: Rule = ({ select, access }) => {
  const restriction = access.restrictions.others.find(({ columns }) => columns[0].type.kind === 'vector');
  const condition = restriction?.conditions[0];
  if (select.ann || !restriction || !condition || !isIndexed(access.table, restriction.columns[0]))
    return undefined;
  return {
    message: 'Vector indexes only support ANN queries',
    reason: { kind: 'unsupported-condition', condition },
  };
};

function isIndexed(table: Table, column: Column): boolean {
  return table.indexes.some((index) => index.column === column.name);
}
