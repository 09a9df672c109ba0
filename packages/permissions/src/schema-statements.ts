import type {
  CreateAggregateStatement,
  CreateFunctionStatement,
  Permission,
  QualifiedName,
  SchemaStatement,
} from '@cql-explain/grammar';
import type { StatementScope } from './facts.ts';
import { findFunctions, functionResource } from './functions.ts';
import { NO_KEYSPACE, needs, needsOnData, needsOnTable, type Requirement } from './requirement.ts';

const VERBS: readonly Permission[] = ['CREATE', 'ALTER', 'DROP'];

export function schemaRequirements<Type>(
  statement: SchemaStatement,
  scope: StatementScope<Type>,
): Requirement[] {
  const verb = VERBS.find((candidate) => statement.kind.startsWith(candidate.toLowerCase())) ?? 'ALTER';
  const within = (
    { keyspace = scope.keyspace, name }: QualifiedName,
    requirements: (keyspace: string, name: string) => Requirement[],
  ): Requirement[] => (keyspace === undefined ? [NO_KEYSPACE] : requirements(keyspace, name));
  const onAllTables = (keyspace: string): Requirement[] =>
    needsOnData(verb, { kind: 'all-tables', keyspace });

  switch (statement.kind) {
    case 'create-keyspace':
      return [needs(verb, { kind: 'all-keyspaces' })];
    case 'alter-keyspace':
    case 'drop-keyspace':
      return needsOnData(verb, { kind: 'keyspace', keyspace: statement.keyspace });
    case 'create-table':
      return within(statement.table, onAllTables);
    case 'create-type':
    case 'alter-type':
    case 'drop-type':
      return within(statement.type, onAllTables);
    case 'alter-table':
    case 'drop-table':
      return within(statement.table, (keyspace, table) => needsOnTable(verb, keyspace, table));
    case 'create-index':
      return within(statement.table, (keyspace, table) => needsOnTable('ALTER', keyspace, table));
    case 'create-view':
      return within(statement.view, (keyspace) => needsOnTable('ALTER', keyspace, statement.table.name));
    case 'alter-view':
    case 'drop-view':
      return within(statement.view, (keyspace, name) => {
        const view = scope.schema.keyspaces.get(keyspace)?.tables.get(name)?.view;
        return view ? needsOnTable('ALTER', keyspace, view.baseTable) : [];
      });
    case 'drop-index':
      return within(statement.index, (keyspace, name) =>
        [...(scope.schema.keyspaces.get(keyspace)?.tables ?? [])]
          .filter(([, { indexes }]) => indexes.some((index) => index.name === name))
          .flatMap(([table]) => needsOnTable('ALTER', keyspace, table)),
      );
    case 'create-function':
    case 'create-aggregate':
      return within(statement.function, (keyspace) => createFunctionRequirements(statement, keyspace, scope));
    case 'drop-function':
    case 'drop-aggregate':
      return within(statement.function, (keyspace, name) =>
        findFunctions(keyspace, name, statement.argumentTypes, scope).map((found) => needs(verb, found)),
      );
    case 'create-trigger':
    case 'drop-trigger':
      return [
        { kind: 'superuser', message: `Only superusers are allowed to perform ${verb} TRIGGER queries` },
      ];
  }
}

function createFunctionRequirements<Type>(
  statement: CreateFunctionStatement | CreateAggregateStatement,
  keyspace: string,
  scope: StatementScope<Type>,
): Requirement[] {
  const types =
    'parameters' in statement ? statement.parameters.map(({ type }) => type) : statement.argumentTypes;
  const [replaced] = statement.orReplace
    ? findFunctions(keyspace, statement.function.name, types, scope)
    : [];
  const requirements = [
    replaced ? needs('ALTER', replaced) : needs('CREATE', { kind: 'all-functions', keyspace }),
  ];
  if (statement.kind === 'create-function') return requirements;

  const { stateFunction, stateType, finalFunction } = statement;
  const parts = [functionResource(keyspace, stateFunction, [stateType, ...types], scope)];
  if (finalFunction !== undefined) parts.push(functionResource(keyspace, finalFunction, [stateType], scope));
  return [...requirements, ...parts.map((part) => needs('EXECUTE', part))];
}
