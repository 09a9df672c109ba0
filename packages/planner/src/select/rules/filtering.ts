import type { Index } from '../../schema/index.ts';
import type { Access } from '../access.ts';
import { serves, servesCondition } from '../indexes/operators.ts';
import type { Refusal, RefusalReason } from '../refusal.ts';
import {
  clusteringGap,
  columnsOf,
  isExact,
  missingPartitionKey,
  type Restriction,
} from '../where/restrictions.ts';
import type { Rule } from './rule.ts';

const NEEDS_FILTERING =
  'Cannot execute this query as it might involve data filtering and thus may have unpredictable performance. ' +
  'If you want to execute this query despite the performance unpredictability, use ALLOW FILTERING';

export const partitionKeyIsUsable: Rule = ({ access, mayFilter }) =>
  access.filtersPartitionKey && !access.hasIndex && !mayFilter
    ? needsFiltering(access, access.beyondKey)
    : undefined;

export const clusteringIsUsable: Rule = ({ access, allowFiltering }) => {
  if (access.hasIndex || allowFiltering) return undefined;
  const columns = columnsOf(access.restrictions.clustering.filter(({ kind }) => kind === 'contains'));
  if (columns.length === 0) return clusteringGap(access.table, access.restrictions);
  return {
    message: 'Clustering columns can only be restricted with CONTAINS with a secondary index or filtering',
    reason: { kind: 'needs-filtering', columns },
  };
};

export const otherColumnsHaveAnIndex: Rule = ({ access, mayFilter }) =>
  access.restrictions.others.length > 0 && !access.hasIndex && !mayFilter
    ? needsFiltering(access, access.beyondKey)
    : undefined;

export const indexQueryHasNoKeyIn: Rule = ({ access }) =>
  access.isIndexQuery && access.keyHasIn
    ? {
        message: 'Select on indexed columns and with IN clause for the PRIMARY KEY are not supported',
        reason: {
          kind: 'index-with-key-in',
          columns: columnsOf(access.restrictions.partitionKey.filter(({ kind }) => kind === 'in')),
        },
      }
    : undefined;

export const nothingIsLeftToFilter: Rule = ({ access, mayFilter, annIndex }) => {
  if (mayFilter || !(access.walksRing || access.isIndexQuery)) return undefined;
  const { table, beyondKey, rowFilter, restrictions } = access;
  const expressions = rowFilter.filter(({ operator }) => operator === 'expr');
  if (beyondKey.length === 0 && expressions.length === 0 && !annIndex) {
    return restrictions.clustering.length > 0 ? needsFiltering(access, restrictions.clustering) : undefined;
  }
  const sai = table.indexes.filter(({ kind }) => kind === 'sai');
  const [unserved = beyondKey] = [
    sai,
    ...table.indexes.filter(({ kind }) => kind !== 'sai').map((index) => [index]),
  ]
    .filter((group) => !annIndex || group.includes(annIndex))
    .filter((group) =>
      expressions.every((expression) => group.some((index) => servesCondition(index, expression))),
    )
    .map((group) => beyondKey.filter((restriction) => !groupServes(group, restriction)))
    .sort((a, b) => a.length - b.length);
  return unserved.length > 0 ? needsFiltering(access, unserved) : undefined;
};

function groupServes(group: readonly Index[], { kind, tuple, columns, conditions }: Restriction): boolean {
  // One served CONTAINS is enough for SAI to take them all. Other indexes take only one.
  const usable =
    kind === 'contains' && conditions.length > 1 ? group.filter((index) => index.kind === 'sai') : group;
  return (tuple ? columns : [columns[0]]).every((column) =>
    conditions.some(({ operator }) => usable.some((index) => serves(index, column, operator))),
  );
}

function needsFiltering(access: Access, unserved: readonly Restriction[]): Refusal {
  return { message: NEEDS_FILTERING, reason: causeOfFiltering(access, unserved) };
}

/** A fault in the use of the key comes first, because no index is as good as mending it. */
function causeOfFiltering(access: Access, unserved: readonly Restriction[]): RefusalReason {
  const { table, restrictions } = access;
  const columns = columnsOf(unserved);
  if (columns.some(({ kind }) => kind === 'partition-key')) {
    const missing = missingPartitionKey(table, restrictions);
    if (missing.length > 0) return { kind: 'partition-key-incomplete', missing };
    const inexact = restrictions.partitionKey.filter((restriction) => !isExact(restriction));
    return { kind: 'partition-key-not-equal', columns: columnsOf(inexact) };
  }
  if (columns.some(({ kind }) => kind !== 'clustering')) return { kind: 'needs-filtering', columns };
  if (access.walksRing) return { kind: 'clustering-without-partition-key', columns };
  const range = restrictions.clustering.find(({ kind }) => kind === 'range')?.columns[0];
  const column =
    range && columnsOf(restrictions.clustering).find(({ position }) => position > range.position);
  if (range && column) return { kind: 'clustering-after-range', column, range };
  return clusteringGap(table, restrictions)?.reason ?? { kind: 'needs-filtering', columns };
}
