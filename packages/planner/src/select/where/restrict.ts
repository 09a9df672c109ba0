import { printRelation } from '@cql-explain/grammar';

import type { Column, Index, Table } from '../../schema/index.ts';
import { servesCondition } from '../indexes/operators.ts';
import { RefusalError, throwIfRefused } from '../refusal.ts';
import { type Condition, namesOf } from './condition.ts';
import { merge, restrictionOf } from './merge.ts';
import {
  clusteringGap,
  columnsOf,
  isExact,
  missingPartitionKey,
  type Restriction,
  type Restrictions,
} from './restrictions.ts';
import { unsupportedMessage } from './unsupported.ts';

/** Whose WHERE clause it is. `filtering` is a SELECT with ALLOW FILTERING. */
export type WhereUse = 'select' | 'filtering' | 'view' | 'UPDATE' | 'DELETE';

/**
 * Sorts conditions by the part of the key that they restrict. Throws RefusalError for the first that
 * cannot stand, alone or with those before it, and for a write that does not name its partitions.
 */
export function restrict(table: Table, conditions: readonly Condition[], use: WhereUse): Restrictions {
  const isWrite = use === 'UPDATE' || use === 'DELETE';
  const indexes = isWrite ? [] : table.indexes;
  const parts = new Map<Column['kind'] | 'token', Restriction[]>();
  for (const condition of conditions) {
    const [first, ...rest] = condition.columns;
    if (!first || (use === 'view' && condition.operator === 'is not null')) continue;
    checkAlone(condition, first, indexes, isWrite ? use : undefined);
    const part = condition.subject === 'token' ? 'token' : first.kind === 'static' ? 'regular' : first.kind;
    const before = parts.get(part) ?? [];
    const added = restrictionOf(condition, [first, ...rest]);
    parts.set(part, withRestriction(before, added));
    const mayFilter =
      use === 'filtering' || use === 'view' || indexes.some((index) => servesCondition(index, condition));
    if (part === 'clustering' && !mayFilter) checkNothingFollowsRange(before, added);
  }
  const restrictions = {
    partitionKey: parts.get('partition-key') ?? [],
    token: parts.get('token')?.[0],
    clustering: parts.get('clustering') ?? [],
    others: parts.get('regular') ?? [],
  };
  if (isWrite) checkNamesPartitions(table, restrictions, use);
  return restrictions;
}

function checkAlone(
  condition: Condition,
  column: Column,
  indexes: readonly Index[],
  write: string | undefined,
): void {
  const { operator, relation } = condition;
  const message =
    write && (operator === 'contains' || operator === 'contains key')
      ? `Cannot use ${write} with ${operator.toUpperCase()}`
      : unsupportedMessage(condition);
  if (message) throw new RefusalError(message, { kind: 'unsupported-condition', condition });
  if (operator === 'like' && !indexes.some((index) => servesCondition(index, condition))) {
    throw new RefusalError(
      `LIKE restriction is only supported on properly indexed columns. ${printRelation(relation)} is not valid.`,
      { kind: 'like-without-index', column },
    );
  }
}

function withRestriction(restrictions: readonly Restriction[], added: Restriction): Restriction[] {
  const overlapping = restrictions.filter(({ columns }) =>
    columns.some((column) => added.columns.includes(column)),
  );
  const merged = overlapping.map((earlier) => merge(earlier, added)).at(-1) ?? added;
  return [...restrictions.filter((restriction) => !overlapping.includes(restriction)), merged].sort(
    ({ columns: [a] }, { columns: [b] }) =>
      a.position - b.position || Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)),
  );
}

/** The message depends on which of the two was written first. */
function checkNothingFollowsRange(before: readonly Restriction[], added: Restriction): void {
  const last = before.at(-1);
  if (!last) return;
  const [lastColumn] = last.columns;
  const [addedColumn] = added.columns;
  const refuse = (label: string, column: Column, range: Column): RefusalError =>
    new RefusalError(
      `${label} column "${column.name}" cannot be restricted (preceding column "${range.name}" is restricted by a non-EQ relation)`,
      { kind: 'clustering-after-range', column, range },
    );
  if (last.kind === 'range' && addedColumn.position > lastColumn.position) {
    throw refuse('Clustering', addedColumn, lastColumn);
  }
  if (added.kind === 'range' && addedColumn.position < lastColumn.position) {
    const next = columnsOf(before).find((column) => column.position > addedColumn.position);
    throw refuse('PRIMARY KEY', next ?? lastColumn, addedColumn);
  }
}

function checkNamesPartitions(table: Table, restrictions: Restrictions, write: string): void {
  const missing = missingPartitionKey(table, restrictions);
  const inexact = columnsOf(restrictions.partitionKey.filter((restriction) => !isExact(restriction)));
  if (restrictions.token && missing.length + inexact.length > 0) {
    throw new RefusalError(`The token function cannot be used in WHERE clauses for ${write} statements`, {
      kind: 'partition-key-not-equal',
      columns: table.partitionKey,
    });
  }
  if (missing.length > 0) {
    throw new RefusalError(`Some partition key parts are missing: ${namesOf(missing)}`, {
      kind: 'partition-key-incomplete',
      missing,
    });
  }
  if (inexact.length > 0) {
    throw new RefusalError(
      `Only EQ and IN relation are supported on the partition key (unless you use the token() function) for ${write} statements`,
      { kind: 'partition-key-not-equal', columns: inexact },
    );
  }
}

/** The last checks of a write's WHERE clause: no skipped clustering column, and nothing outside the key. */
export function checkWriteClustering(table: Table, restrictions: Restrictions): void {
  throwIfRefused(clusteringGap(table, restrictions));
  const columns = columnsOf(restrictions.others);
  if (columns.length > 0) {
    throw new RefusalError(`Non PRIMARY KEY columns found in where clause: ${namesOf(columns)} `, {
      kind: 'needs-filtering',
      columns,
    });
  }
}
