import {
  type Keyspace,
  newKeyspace,
  newTable,
  type Schema,
  tableIdFromName,
  withTables,
} from '@cql-explain/planner/internal';
import { AUTH_TABLES, DISTRIBUTED_TABLES, SYSTEM_TABLES, TRACE_TABLES } from './node-tables.ts';
import { SCHEMA_TABLES, VIRTUAL_SCHEMA_TABLES } from './schema-tables.ts';
import { columnsOf, type TableShapes } from './shape.ts';

function systemKeyspace(name: string, shapes: TableShapes, storage: 'local' | 'virtual' | number): Keyspace {
  const virtual = storage === 'virtual';
  const strategy = typeof storage === 'number' ? 'SimpleStrategy' : 'LocalStrategy';
  const replication = new Map([['class', `org.apache.cassandra.locator.${strategy}`]]);
  if (typeof storage === 'number') replication.set('replication_factor', String(storage));
  const tables = Object.entries(shapes).map(([table, shape]) =>
    newTable({ id: tableIdFromName(name, table), keyspace: name, name: table, virtual }, columnsOf(shape)),
  );
  return withTables({ ...newKeyspace(name, replication), virtual }, tables);
}

/** The schema of a new cluster. */
export const systemKeyspaces: Schema = {
  keyspaces: new Map(
    [
      systemKeyspace('system', SYSTEM_TABLES, 'local'),
      systemKeyspace('system_schema', SCHEMA_TABLES, 'local'),
      systemKeyspace('system_auth', AUTH_TABLES, 1),
      systemKeyspace('system_traces', TRACE_TABLES, 2),
      systemKeyspace('system_distributed', DISTRIBUTED_TABLES, 3),
      systemKeyspace('system_virtual_schema', VIRTUAL_SCHEMA_TABLES, 'virtual'),
    ].map((keyspace) => [keyspace.name, keyspace]),
  ),
};
