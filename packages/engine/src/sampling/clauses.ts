import { quoteName } from '@cql-explain/grammar';
import type { BoundCondition, Column, PartitionKey, Table, TokenBounds } from '@cql-explain/planner/internal';
import { encodeBigint, packElements } from '@cql-explain/values/internal';

/** One condition of a probe. The text holds names and markers only. */
export interface Clause {
  readonly cql: string;
  readonly values: readonly Buffer[];
}

export function comparison(column: Column, operator: string, value: Buffer): Clause {
  return { cql: `${quoteName(column.name)} ${operator} ?`, values: [value] };
}

export function tokenClause(table: Table, { first, last }: TokenBounds): Clause {
  const token = `token(${names(table.partitionKey)})`;
  return { cql: `${token} >= ? AND ${token} <= ?`, values: [encodeBigint(first), encodeBigint(last)] };
}

export function isTokenClause({ cql }: Clause): boolean {
  return cql.startsWith('token(');
}

/** Selects exactly these keys, provided that they come from one of `keyGroups`. */
export function keyClauses(table: Table, keys: readonly PartitionKey[]): Clause[] {
  return table.partitionKey.map((column, position) => {
    const values = distinctComponents(keys, position);
    const [only] = values;
    return only && values.length === 1
      ? comparison(column, '=', only)
      : comparison(column, 'IN', packElements(values));
  });
}

/** Splits keys into groups that differ in one column at most, since IN lists multiply. */
export function keyGroups<Item extends { readonly key: PartitionKey }>(items: readonly Item[]): Item[][] {
  const keys = items.map(({ key }) => key);
  const spread = (keys[0]?.components ?? []).map((_, position) => distinctComponents(keys, position).length);
  const varying = spread.indexOf(Math.max(...spread));
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const fixed = item.key.components
      .map((value, position) => (position === varying ? '' : value.toString('hex')))
      .join();
    const group = groups.get(fixed) ?? [];
    groups.set(fixed, group);
    group.push(item);
  }
  return [...groups.values()];
}

function distinctComponents(keys: readonly PartitionKey[], position: number): Buffer[] {
  const values = keys.flatMap(({ components }) => components[position] ?? []);
  return [...new Map(values.map((value) => [value.toString('hex'), value])).values()];
}

/** One of the statement's own conditions, with its values bound. */
export function conditionClause({ condition, values }: BoundCondition): Clause {
  const subject = condition.subject === 'tuple' ? `(${names(condition.columns)})` : names(condition.columns);
  if (condition.operator === 'in') return { cql: `${subject} IN ?`, values: [packElements(values)] };
  if (condition.operator === 'entry') return { cql: `${subject}[?] = ?`, values };
  return { cql: `${subject} ${condition.operator.toUpperCase()} ?`, values };
}

export function names(columns: readonly Column[]): string {
  return columns.map(({ name }) => quoteName(name)).join(', ');
}
