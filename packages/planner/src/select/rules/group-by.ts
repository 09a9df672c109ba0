import { quoteName } from '@cql-explain/values/internal';
import { isPrimaryKey } from '../../schema/lookup.ts';
import type { Column } from '../../schema/model.ts';
import type { Refusal } from '../refusal.ts';
import type { Group } from '../resolve-select.ts';
import { isFixed } from '../where/restrictions.ts';
import type { Rule } from './rule.ts';

/** The groups must be a prefix of the primary key. They may leave out a column that `=` fixes. */
export const groupsFollowKey: Rule = ({ select: { groups, statement }, access: { table, restrictions } }) => {
  if (groups.length === 0) return undefined;
  const key = [...table.partitionKey, ...table.clustering];
  let covered = 0;
  for (const [position, group] of groups.entries()) {
    const { columns } = group.prepared;
    const fault = faultOf(group, groups.slice(0, position).some(isFunction));
    if (fault) return refuse(fault, columns);
    const place = key.findIndex((column) => columns.includes(column));
    const skipped = key.slice(covered, place).filter((column) => !isFixed(restrictions, column));
    if (place < covered || skipped.length > 0) {
      return refuse(
        'Group by currently only support groups of columns following their declared order in the PRIMARY KEY',
        [...skipped, ...columns],
      );
    }
    covered = place + 1;
  }
  if (covered < table.partitionKey.length) {
    return refuse(
      'Group by is not supported on only a part of the partition key',
      table.partitionKey.slice(covered),
    );
  }
  return statement.distinct && covered > table.partitionKey.length
    ? refuse(
        'Grouping on clustering columns is not allowed for SELECT DISTINCT queries',
        key.slice(table.partitionKey.length, covered),
      )
    : undefined;
};

export function isFunction(group: Group): boolean {
  return group.selector.kind !== 'column';
}

function faultOf(group: Group, followsFunction: boolean): string | undefined {
  const { selector, prepared } = group;
  const [column, ...more] = prepared.columns;
  if (column && !isFunction(group)) {
    if (!isPrimaryKey(column)) {
      return `Group by is currently only supported on the columns of the PRIMARY KEY, got ${column.name}`;
    }
    return followsFunction
      ? 'Functions are only supported on the last element of the GROUP BY clause'
      : undefined;
  }
  if (prepared.isAggregate) {
    const name = selector.kind === 'call' ? selector.function.name : 'count_rows';
    return `Aggregate functions are not supported within the GROUP BY clause, got: system.${name}`;
  }
  if (!column) return 'GROUP BY functions must have one clustering column name as parameter';
  if (more.length > 0) {
    const names = prepared.columns.map(({ name }) => quoteName(name)).join(',');
    return `GROUP BY functions accept only one clustering column as parameter, got: ${names}`;
  }
  return column.kind === 'clustering'
    ? undefined
    : `Group by functions are only supported on clustering columns, got ${column.name}`;
}

function refuse(message: string, columns: readonly Column[]): Refusal {
  return { message, reason: { kind: 'group-by', columns } };
}
