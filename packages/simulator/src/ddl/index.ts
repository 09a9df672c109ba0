import { randomUUID } from 'node:crypto';
import type { SchemaStatement } from '@cql-explain/grammar';
import { applyDdl, invalid, keyspaceOfDdl } from '@cql-explain/planner/internal';
import type { Executable, Scope, StatementResult } from '../contracts/execution.ts';

/** A schema statement is checked when it runs, against the schema of that moment. */
export function prepareDdl(statement: SchemaStatement, { keyspace }: Scope): Executable {
  // PREPARE refuses a statement that has no keyspace.
  keyspaceOfDdl(statement, keyspace);
  return {
    variables: [],
    execute(context): StatementResult {
      refuseJava(statement);
      const { schema, change, warnings } = applyDdl(context.schema, statement, {
        keyspace,
        datacenters: new Map([[context.datacenter, context.nodeCount]]),
        timestamp: context.clock.micros(),
        tableId: randomUUID(),
      });
      for (const warning of warnings) context.warn(warning);
      if (!change) return { kind: 'void' };
      context.changeSchema(schema, change);
      return { kind: 'schema-change', ...change };
    },
  };
}

function refuseJava(statement: SchemaStatement): void {
  if (statement.kind === 'create-function') {
    throw invalid(
      `User-defined functions are not supported by the simulator: it cannot run the body of ${statement.function.name}`,
    );
  }
  if (statement.kind === 'create-trigger') {
    throw invalid(`Triggers are not supported by the simulator: it cannot load ${statement.className}`);
  }
}
