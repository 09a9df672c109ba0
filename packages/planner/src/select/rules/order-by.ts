import type { Column } from '../../schema/index.ts';
import type { ResolvedSelect } from '../resolve-select.ts';
import { isFixed } from '../where/restrictions.ts';
import type { Rule } from './rule.ts';

/** Whether each column of ORDER BY goes against the table's order. A repeated column's last direction counts. */
export function reversals({ ann, orderings }: ResolvedSelect): Map<Column, boolean> {
  return new Map(
    ann ? [] : orderings.map(({ column, descending }) => [column, descending !== column.descending]),
  );
}

export const orderHasNamedPartitions: Rule = ({ select, access }) => {
  const columns = [...reversals(select).keys()];
  if (columns.length === 0) return undefined;
  if (access.isIndexQuery) {
    return {
      message: 'ORDER BY with 2ndary indexes is not supported, except for ANN queries.',
      reason: { kind: 'order-with-index', columns },
    };
  }
  if (!access.walksRing) return undefined;
  return {
    message: 'ORDER BY is only supported when the partition key is restricted by an EQ or an IN.',
    reason: { kind: 'order-without-partition-key', columns },
  };
};

export const orderFollowsClustering: Rule = ({ select, access: { table, restrictions } }) => {
  const reversed = reversals(select);
  let covered = 0;
  for (const column of reversed.keys()) {
    if (column.kind !== 'clustering') {
      return {
        message: `Order by is currently only supported on the clustered columns of the PRIMARY KEY, got ${column.name}`,
        reason: { kind: 'order-not-clustering', column },
      };
    }
    const expected = table.clustering
      .slice(covered, column.position)
      .find((other) => !isFixed(restrictions, other));
    if (expected || column.position < covered) {
      return {
        message:
          'Order by currently only supports the ordering of columns following their declared order in the PRIMARY KEY',
        reason: { kind: 'order-out-of-sequence', column, expected },
      };
    }
    covered = column.position + 1;
  }
  if (new Set(reversed.values()).size <= 1) return undefined;
  return {
    message: 'Unsupported order by relation',
    reason: { kind: 'order-mixed-directions', columns: [...reversed.keys()] },
  };
};
