import { parseCassandra, splitScript } from '@cql-explain/grammar';
import { isSchemaStatement } from '@cql-explain/grammar/internal';
import { newKeyspace } from './build.ts';
import { applyDdl, keyspaceOfDdl } from './ddl/apply.ts';
import { emptySchema, withKeyspace } from './lookup.ts';
import type { Schema } from './model.ts';

const ONE_REPLICA = new Map([
  ['class', 'org.apache.cassandra.locator.SimpleStrategy'],
  ['replication_factor', '1'],
]);

/**
 * The schema that a script builds. It follows USE, starting in `keyspace`, and passes over statements
 * that change no schema. A keyspace that the script fills without creating it has one replica.
 */
export function schemaFromCql(script: string, keyspace?: string): Schema {
  let schema = emptySchema;
  let current = keyspace;
  for (const { text } of splitScript(script)) {
    const statement = parseCassandra(text);
    if (statement.kind === 'use') current = statement.keyspace;
    if (!isSchemaStatement(statement)) continue;
    const name = keyspaceOfDdl(statement, current);
    if (!('keyspace' in statement) && !schema.keyspaces.has(name)) {
      schema = withKeyspace(schema, newKeyspace(name, ONE_REPLICA));
    }
    schema = applyDdl(schema, statement, { keyspace: current }).schema;
  }
  return schema;
}
