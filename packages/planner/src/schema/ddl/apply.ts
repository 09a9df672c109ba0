import { isDeepStrictEqual } from 'node:util';
import type { SchemaStatement } from '@cql-explain/grammar';
import type { SchemaChange } from '@cql-explain/values';
import { invalid } from '../../errors.ts';
import { asStatementError } from '../../terms/index.ts';
import { without } from '../build.ts';
import { isLocalSystemKeyspace, keyspaceNameOf, withKeyspace } from '../lookup.ts';
import type { Schema } from '../model.ts';
import { alterTable, dropTable } from './alter-table.ts';
import { createTable } from './create-table.ts';
import { createAggregate, createFunction, dropRoutine } from './functions.ts';
import { createIndex, dropIndex } from './indexes.ts';
import { alterKeyspace, createKeyspace, dropKeyspace } from './keyspaces.ts';
import type { DdlContext, Outcome, Step } from './step.ts';
import { createTrigger, dropTrigger } from './triggers.ts';
import { alterType, createType, dropType } from './user-types.ts';
import { alterView, createView, dropView } from './views.ts';

const MAX_KEYSPACE_NAME = 48;

export interface DdlResult {
  readonly schema: Schema;
  /** Undefined where the statement changed nothing. */
  readonly change: SchemaChange | undefined;
  readonly warnings: readonly string[];
}

/** Runs a schema statement as Cassandra 5.0 would, or throws its StatementError. */
export function applyDdl(schema: Schema, statement: SchemaStatement, context: DdlContext): DdlResult {
  const keyspaceName = keyspaceOfDdl(statement, context.keyspace);
  const keyspace = schema.keyspaces.get(keyspaceName);
  checkModifiable(keyspaceName, keyspace?.virtual === true);
  const warnings: string[] = [];
  const offline = context.datacenters === undefined;
  const warn = (message: string): void => void warnings.push(message);
  const outcome = asStatementError(() =>
    run(statement, { schema, context, offline, keyspaceName, keyspace, warn }),
  );
  if (!outcome || isDeepStrictEqual(outcome.keyspace, keyspace))
    return { schema, change: undefined, warnings };
  return {
    schema: outcome.keyspace
      ? withKeyspace(schema, outcome.keyspace)
      : { keyspaces: without(schema.keyspaces, keyspaceName) },
    change: outcome.change,
    warnings,
  };
}

/** The keyspace that a schema statement changes. */
export function keyspaceOfDdl(statement: SchemaStatement, current: string | undefined): string {
  if ('keyspace' in statement) return statement.keyspace;
  if ('view' in statement) return keyspaceNameOf(statement.view, current);
  if ('table' in statement) return keyspaceNameOf(statement.table, current);
  if ('index' in statement) return keyspaceNameOf(statement.index, current);
  return keyspaceNameOf('type' in statement ? statement.type : statement.function, current);
}

function checkModifiable(name: string, virtual: boolean): void {
  if (isLocalSystemKeyspace(name)) throw invalid(`System keyspace '${name}' is not user-modifiable`);
  if (virtual) throw invalid(`Virtual keyspace '${name}' is not user-modifiable`);
  if (!/^\w+$/.test(name)) {
    throw invalid(
      `Keyspace name must not be empty and must contain alphanumeric or underscore characters only (got "${name}")`,
    );
  }
  if (name.length > MAX_KEYSPACE_NAME) {
    throw invalid(
      `Keyspace name must not be more than ${MAX_KEYSPACE_NAME} characters long (got ${name.length} characters for "${name}")`,
    );
  }
}

function run(statement: SchemaStatement, step: Step): Outcome {
  switch (statement.kind) {
    case 'create-keyspace':
      return createKeyspace(statement, step);
    case 'alter-keyspace':
      return alterKeyspace(statement, step);
    case 'drop-keyspace':
      return dropKeyspace(statement, step);
    case 'create-table':
      return createTable(statement, step);
    case 'alter-table':
      return alterTable(statement, step);
    case 'drop-table':
      return dropTable(statement, step);
    case 'create-view':
      return createView(statement, step);
    case 'alter-view':
      return alterView(statement, step);
    case 'drop-view':
      return dropView(statement, step);
    case 'create-index':
      return createIndex(statement, step);
    case 'drop-index':
      return dropIndex(statement, step);
    case 'create-type':
      return createType(statement, step);
    case 'alter-type':
      return alterType(statement, step);
    case 'drop-type':
      return dropType(statement, step);
    case 'create-function':
      return createFunction(statement, step);
    case 'create-aggregate':
      return createAggregate(statement, step);
    case 'drop-function':
    case 'drop-aggregate':
      return dropRoutine(statement, step);
    case 'create-trigger':
      return createTrigger(statement, step);
    case 'drop-trigger':
      return dropTrigger(statement, step);
  }
}
