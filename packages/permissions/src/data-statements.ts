import type { Relation, SelectStatement, WriteStatement } from '@cql-explain/grammar';
import type { StatementScope, TableFacts } from './facts.ts';
import { callRequirements } from './functions.ts';
import { NO_KEYSPACE, needsOnTable, type Requirement } from './requirement.ts';

export function selectRequirements<Type>(
  select: SelectStatement,
  scope: StatementScope<Type>,
): Requirement[] {
  const { keyspace = scope.keyspace, name } = select.table;
  if (keyspace === undefined) return [NO_KEYSPACE];
  const table = scope.schema.keyspaces.get(keyspace)?.tables.get(name);
  const requirements = [
    // A view is opened by its base table, and by no grant on the view itself.
    ...needsOnTable('SELECT', keyspace, table?.view?.baseTable ?? name),
    ...callRequirements(select, keyspace, scope),
  ];
  const columns = table ? restrictedMaskedColumns(select, table) : [];
  if (columns.length === 0) return requirements;
  return [
    ...requirements,
    { kind: 'masked-columns', resource: { kind: 'table', keyspace, table: name }, columns },
  ];
}

function restrictedMaskedColumns(select: SelectStatement, table: TableFacts): string[] {
  const restricted = new Set([
    ...select.where.flatMap(columnsOf),
    ...select.orderBy.filter(({ annOf }) => annOf).map(({ column }) => column),
  ]);
  return [...table.columns]
    .filter(([name, { mask }]) => mask !== undefined && restricted.has(name))
    .map(([name]) => name);
}

function columnsOf(relation: Relation): readonly string[] {
  if (relation.kind === 'index-expression') return [];
  return 'columns' in relation ? relation.columns : [relation.column];
}

export function writeRequirements<Type>(write: WriteStatement, scope: StatementScope<Type>): Requirement[] {
  const { keyspace = scope.keyspace, name } = write.table;
  if (keyspace === undefined) return [NO_KEYSPACE];
  const views = [...(scope.schema.keyspaces.get(keyspace)?.tables ?? [])]
    .filter(([, table]) => table.view?.baseTable === name)
    .map(([view]) => view);
  const conditional =
    write.kind === 'insert' ? write.ifNotExists : write.ifExists || write.conditions.length > 0;
  return [
    ...needsOnTable('MODIFY', keyspace, name),
    // Both a condition and the upkeep of a view read the row first.
    ...(conditional || views.length > 0 ? needsOnTable('SELECT', keyspace, name) : []),
    ...views.flatMap((view) => needsOnTable('MODIFY', keyspace, view)),
    ...callRequirements(write, keyspace, scope),
  ];
}
