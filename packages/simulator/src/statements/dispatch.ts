import type { CassandraStatement } from '@cql-explain/grammar';
import { isSchemaStatement } from '@cql-explain/grammar/internal';
import { invalid } from '@cql-explain/planner/internal';
import type { AccessControl, Scope, StatementResult } from '../contracts/index.ts';
import { prepareDdl } from '../ddl/index.ts';
import { prepareDescribe } from '../describe/index.ts';
import { prepareSelect } from '../read/select.ts';
import { prepareWrite } from '../write/index.ts';
import type { Runnable } from './request.ts';
import { prepareTruncate } from './truncate.ts';

/** Hands a statement to the part of the simulator that runs its kind. */
export function prepareStatement(
  statement: CassandraStatement,
  scope: Scope,
  access: AccessControl,
): Runnable {
  if (isSchemaStatement(statement)) return prepareDdl(statement, scope);
  switch (statement.kind) {
    case 'select':
      return prepareSelect(statement, scope);
    case 'insert':
    case 'update':
    case 'delete':
    case 'batch':
      return prepareWrite(statement, scope);
    case 'truncate':
      return prepareTruncate(statement, scope);
    case 'describe':
      return prepareDescribe(statement);
    case 'use':
      return prepareUse(statement.keyspace);
    default:
      return access.prepare(statement, scope);
  }
}

function prepareUse(keyspace: string): Runnable {
  return {
    variables: [],
    execute({ schema }): StatementResult {
      if (!schema.keyspaces.has(keyspace)) throw invalid(`Keyspace '${keyspace}' does not exist`);
      return { kind: 'set-keyspace', keyspace };
    },
  };
}
