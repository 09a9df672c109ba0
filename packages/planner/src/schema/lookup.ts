import { invalid } from '../errors.ts';
import type { Column, Index, Keyspace, ObjectName, Schema, Table } from './model.ts';

export const emptySchema: Schema = { keyspaces: new Map() };

export function withKeyspace(schema: Schema, keyspace: Keyspace): Schema {
  return { keyspaces: new Map(schema.keyspaces).set(keyspace.name, keyspace) };
}

/** The keyspace that a name means: its own, or else the one in use. */
export function keyspaceNameOf(name: ObjectName, currentKeyspace: string | undefined): string {
  const keyspace = name.keyspace ?? currentKeyspace;
  if (keyspace === undefined) {
    throw invalid('No keyspace has been specified. USE a keyspace, or explicitly specify keyspace.tablename');
  }
  return keyspace;
}

export function findKeyspace(schema: Schema, name: string): Keyspace {
  const keyspace = schema.keyspaces.get(name);
  if (!keyspace) throw invalid(`keyspace ${name} does not exist`);
  return keyspace;
}

/** Finds a table or a materialized view. */
export function findTable(schema: Schema, name: ObjectName, currentKeyspace: string | undefined): Table {
  const keyspace = findKeyspace(schema, keyspaceNameOf(name, currentKeyspace));
  const table = keyspace.tables.get(name.name);
  if (table) return table;
  const reason = keyspace.unreadableTables.get(name.name);
  if (reason !== undefined) {
    throw invalid(`The schema of ${keyspace.name}.${name.name} could not be understood: ${reason}`);
  }
  throw invalid(`table ${name.name} does not exist`);
}

export function findColumn(table: Table, name: string): Column {
  const column = table.columns.get(name);
  if (!column) throw invalid(`Undefined column name ${name} in table ${table.keyspace}.${table.name}`);
  return column;
}

export function findIndex(keyspace: Keyspace, name: string): { table: Table; index: Index } | undefined {
  for (const table of keyspace.tables.values()) {
    const index = table.indexes.find((candidate) => candidate.name === name);
    if (index) return { table, index };
  }
  return undefined;
}

export function viewsOf(schema: Schema, base: Table): Table[] {
  const tables = schema.keyspaces.get(base.keyspace)?.tables.values() ?? [];
  return [...tables].filter((table) => table.view?.baseTable === base.name);
}

export function isPrimaryKey(column: Column): boolean {
  return column.kind === 'partition-key' || column.kind === 'clustering';
}

/** One of Cassandra's own keyspaces that each node keeps for itself. */
export function isLocalSystemKeyspace(name: string): boolean {
  return /^system(_schema|_views|_virtual_schema)?$/i.test(name);
}

export function isSystemKeyspace(name: string): boolean {
  return isLocalSystemKeyspace(name) || /^system_(auth|traces|distributed)$/i.test(name);
}
