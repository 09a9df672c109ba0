import type { Cell, DataSet, Layout, Row } from './data-sets.ts';

export type Condition =
  | { readonly column: string; readonly operator: '=' | '>=' | '<='; readonly value: Cell }
  | { readonly column: string; readonly operator: 'IN'; readonly values: readonly Cell[] };

export interface Query {
  readonly shape: string;
  readonly data: DataSet;
  readonly layout: Layout;
  readonly where: readonly Condition[];
  readonly limit?: number;
  /** `count` is judged by the rows that it counts, since it always returns one. */
  readonly aggregate?: 'count' | 'per partition';
}

export function toCql({ data, layout, where, limit, aggregate }: Query): string {
  const grouping = aggregate === 'per partition' ? ` GROUP BY ${layout.partitionKey}` : '';
  const from = `${data.name}.${layout.table}${whereClause(where)}${grouping}`;
  return `SELECT ${aggregate ? 'count(*)' : '*'} FROM ${from}${limit ? ` LIMIT ${limit}` : ''} ALLOW FILTERING`;
}

export function toSql({ data, layout, where, limit, aggregate }: Query): string {
  const from = `${data.name}_${layout.table}${whereClause(where)}`;
  if (aggregate === 'per partition') return `SELECT count(*) FROM ${from} GROUP BY ${layout.partitionKey}`;
  return `SELECT * FROM ${from}${limit ? ` LIMIT ${limit}` : ''}`;
}

export function whereClause(where: readonly Condition[]): string {
  const parts = where.map((condition) =>
    condition.operator === 'IN'
      ? `${condition.column} IN (${condition.values.map(literal)})`
      : `${condition.column} ${condition.operator} ${literal(condition.value)}`,
  );
  return parts.length === 0 ? '' : ` WHERE ${parts.join(' AND ')}`;
}

function literal(value: Cell): string {
  return typeof value === 'number' ? String(value) : `'${value.replaceAll("'", "''")}'`;
}

export function holds(condition: Condition, row: Row): boolean {
  const value = row[condition.column] ?? '';
  if (condition.operator === 'IN') return condition.values.includes(value);
  if (condition.operator === '=') return value === condition.value;
  return condition.operator === '>=' ? value >= condition.value : value <= condition.value;
}
