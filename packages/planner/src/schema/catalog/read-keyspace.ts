import { decodeText, encodeText } from '@cql-explain/values/internal';
import { newKeyspace } from '../build.ts';
import type { Keyspace, Table, UserAggregate, UserFunction } from '../model.ts';
import { readTable } from './read-table.ts';
import { type TypeReader, typeReader } from './read-types.ts';
import { CatalogRow, groupByTable } from './rows.ts';
import type { SchemaQuery, SchemaQueryResult } from './source.ts';

const STORED = [
  'keyspaces',
  'tables',
  'views',
  'columns',
  'indexes',
  'types',
  'functions',
  'aggregates',
  'triggers',
  'dropped_columns',
  'column_masks',
] as const;
const VIRTUAL = ['keyspaces', 'tables', 'columns'] as const;

/** Only Cassandra defines virtual keyspaces, so other names are spared these queries. */
function mayBeVirtual(keyspace: string): boolean {
  return keyspace.startsWith('system_');
}

/** What to ask a cluster about one keyspace. Each query reads one partition. */
export function keyspaceQueries(keyspace: string): SchemaQuery[] {
  // `*`, because the columns differ between versions.
  const query = (table: string, optional: boolean): SchemaQuery => ({
    cql: `SELECT * FROM ${table} WHERE keyspace_name = ?`,
    values: [encodeText(keyspace)],
    optional,
  });
  return [
    ...STORED.map((table) => query(`system_schema.${table}`, table === 'column_masks')),
    ...(mayBeVirtual(keyspace) ? VIRTUAL : []).map((table) => query(`system_virtual_schema.${table}`, true)),
  ];
}

/** Takes the results of `keyspaceQueries` in their order. Undefined where there is no such keyspace. */
export function readKeyspace(
  name: string,
  results: readonly (SchemaQueryResult | undefined)[],
): Keyspace | undefined {
  const virtual = (results[STORED.length]?.rows.length ?? 0) > 0;
  const sources: readonly string[] = virtual ? VIRTUAL : STORED;
  const own = virtual ? results.slice(STORED.length) : results;
  const rows = (table: (typeof STORED)[number]): CatalogRow[] => CatalogRow.all(own[sources.indexOf(table)]);
  const [row] = rows('keyspaces');
  if (!row) return undefined;

  const types = typeReader(name, rows('types'));
  const columns = groupByTable(rows('columns'));
  const masks = groupByTable(rows('column_masks'));
  const dropped = groupByTable(rows('dropped_columns'));
  const indexes = groupByTable(rows('indexes'));
  const triggers = groupByTable(rows('triggers'));
  const tables = new Map<string, Table>();
  const unreadableTables = new Map<string, string>();
  for (const table of [...rows('tables'), ...rows('views')]) {
    const key = table.text('table_name') || table.text('view_name');
    const parts = {
      table,
      columns: columns(key),
      masks: masks(key),
      droppedColumns: dropped(key),
      indexes: indexes(key),
      triggers: triggers(key),
    };
    try {
      tables.set(key, { ...readTable(name, key, parts, types), virtual });
    } catch (error) {
      unreadableTables.set(key, error instanceof Error ? error.message : String(error));
    }
  }
  return {
    ...newKeyspace(name, row.map('replication', decodeText) ?? new Map()),
    durableWrites: row.boolean('durable_writes') ?? true,
    virtual,
    tables,
    types: types.userTypes,
    functions: rows('functions').map((routine) => readFunction(name, routine, types)),
    aggregates: rows('aggregates').map((routine) => readAggregate(name, routine, types)),
    unreadableTables,
  };
}

function readFunction(keyspace: string, row: CatalogRow, types: TypeReader): UserFunction {
  return {
    keyspace,
    name: row.text('function_name'),
    argumentNames: row.texts('argument_names'),
    argumentTypes: row.texts('argument_types').map(types.read),
    returnType: types.read(row.text('return_type')),
    calledOnNullInput: row.boolean('called_on_null_input') ?? false,
    language: row.text('language'),
    body: row.text('body'),
  };
}

function readAggregate(keyspace: string, row: CatalogRow, types: TypeReader): UserAggregate {
  return {
    keyspace,
    name: row.text('aggregate_name'),
    argumentTypes: row.texts('argument_types').map(types.read),
    returnType: types.read(row.text('return_type')),
    stateFunction: row.text('state_func'),
    stateType: types.read(row.text('state_type')),
    finalFunction: row.read('final_func', decodeText),
    initialCondition: row.read('initcond', decodeText),
  };
}
