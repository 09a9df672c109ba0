import type { Selector, SelectStatement } from '@cql-explain/grammar';
import { NATIVE } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { findColumn, findTable } from '../schema/lookup.ts';
import type { Column, Schema, Table } from '../schema/model.ts';
import {
  type PreparedSelector,
  type PreparedTerm,
  prepareSelection,
  prepareSelector,
  prepareTerm,
  type Selection,
  type TermScope,
  type Variable,
} from '../terms/index.ts';
import type { Condition } from './where/condition.ts';
import { resolveConditions } from './where/resolve.ts';

export interface ResolvedOrdering {
  readonly column: Column;
  readonly descending: boolean;
  /** What follows ANN OF. */
  readonly vector: PreparedTerm | undefined;
}

export interface Group {
  readonly selector: Selector;
  readonly prepared: PreparedSelector;
}

/** A well-formed SELECT: every name exists and every term has its type. Cassandra may still refuse it. */
export interface ResolvedSelect {
  readonly statement: SelectStatement;
  readonly table: Table;
  readonly partitioner: string | undefined;
  readonly selection: Selection;
  readonly conditions: readonly Condition[];
  readonly orderings: readonly ResolvedOrdering[];
  readonly ann: ResolvedOrdering | undefined;
  readonly groups: readonly Group[];
  readonly limit: PreparedTerm | undefined;
  readonly perPartitionLimit: PreparedTerm | undefined;
  readonly variables: readonly Variable[];
}

export function resolveSelect(
  schema: Schema,
  statement: SelectStatement,
  keyspace: string | undefined,
  partitioner: string | undefined,
): ResolvedSelect {
  const table = findTable(schema, statement.table, keyspace);
  const scope: TermScope = { schema, keyspace: table.keyspace, table: table.name, variables: [] };
  const selection = prepareSelection(statement, table, scope);
  const orderings = statement.orderBy.map(({ column: name, direction, annOf }) => {
    const column = findColumn(table, name);
    return { column, descending: direction === 'desc', vector: annOf && prepareTerm(annOf, column, scope) };
  });
  const conditions = resolveConditions(statement.where, table, scope, partitioner);
  checkIndexExpressions(statement, table);
  const limitOf = (term: SelectStatement['limit'], name: string): PreparedTerm | undefined =>
    term && prepareTerm(term, { name, type: NATIVE.int }, scope);
  return {
    statement,
    table,
    partitioner,
    selection,
    conditions,
    orderings,
    ann: orderings.find(({ vector }) => vector),
    groups: statement.groupBy.map((selector) => ({
      selector,
      prepared: prepareSelector(selector, table, scope),
    })),
    limit: limitOf(statement.limit, '[limit]'),
    perPartitionLimit: limitOf(statement.perPartitionLimit, '[per_partition_limit]'),
    variables: scope.variables,
  };
}

function checkIndexExpressions(statement: SelectStatement, table: Table): void {
  const [expression, second] = statement.where.filter((relation) => relation.kind === 'index-expression');
  if (!expression) return;
  if (second) throw invalid('Multiple custom index expressions in a single query are not supported');
  const { keyspace = table.keyspace, name } = expression.index;
  const tableName = `${table.keyspace}.${table.name}`;
  if (keyspace !== table.keyspace) throw invalid(`Target index ${name} cannot be used to query ${tableName}`);
  const index = table.indexes.find((candidate) => candidate.name === name);
  if (!index) throw invalid(`Invalid index expression, index ${name} not found for ${tableName}`);
  if (index.kind === 'legacy') {
    throw invalid(`Only CUSTOM indexes may be used in custom index expressions, ${name} is not valid`);
  }
  if (index.kind !== 'custom') throw invalid(`Index ${name} does not support custom expressions`);
}
