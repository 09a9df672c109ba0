import type { AuthStatement, CassandraStatement } from '@cql-explain/grammar';
import { selectRequirements, writeRequirements } from './data-statements.ts';
import type { StatementScope } from './facts.ts';
import { NO_KEYSPACE, needsOnTable, type Requirement } from './requirement.ts';
import { schemaRequirements } from './schema-statements.ts';

/**
 * What Cassandra 5.0 checks before it runs a statement, in the order that it checks. The statement
 * need not be valid: a table that the schema lacks still needs its permission.
 */
export function requirementsOf<Type>(
  statement: Exclude<CassandraStatement, AuthStatement>,
  scope: StatementScope<Type>,
): readonly Requirement[] {
  switch (statement.kind) {
    case 'select':
      return selectRequirements(statement, scope);
    case 'insert':
    case 'update':
    case 'delete':
      return writeRequirements(statement, scope);
    case 'batch':
      return statement.statements.flatMap((write) => writeRequirements(write, scope));
    case 'truncate': {
      const { keyspace = scope.keyspace, name } = statement.table;
      return keyspace === undefined ? [NO_KEYSPACE] : needsOnTable('MODIFY', keyspace, name);
    }
    case 'use':
    case 'describe':
      return [];
    default:
      return schemaRequirements(statement, scope);
  }
}
