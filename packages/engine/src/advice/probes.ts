import { type Column, qualifiedName, type Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { type Clause, comparison } from '../sampling/clauses.ts';

export function equalTo(columns: readonly Column[], key: readonly Value[]): Clause[] {
  return columns.map((column, at) => comparison(column, '=', key[at] ?? Buffer.alloc(0)));
}

/** The text and the values of a probe. */
export function selectFrom({ keyspace, name }: Table, selected: string, where: readonly Clause[]): Clause {
  return {
    cql: `SELECT ${selected} FROM ${qualifiedName(keyspace, name)} WHERE ${where.map(({ cql }) => cql).join(' AND ')}`,
    values: where.flatMap(({ values }) => values),
  };
}
