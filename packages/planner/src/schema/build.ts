import { isMultiCell } from '@cql-explain/values/internal';
import type { Column, ColumnKind, Keyspace, Table } from './model.ts';
import { replicationOf } from './options/replication.ts';
import { DEFAULT_TABLE_OPTIONS } from './options/table-options.ts';

/** Cassandra orders names by their UTF-8 bytes. */
export function compareNames(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

export function newColumn(fields: Pick<Column, 'name' | 'type' | 'kind'> & Partial<Column>): Column {
  return { position: -1, descending: false, mask: undefined, ...fields };
}

type ColumnViews = 'columns' | 'partitionKey' | 'clustering' | 'staticColumns' | 'regularColumns';

/** A table orders its columns with the first byte signed, so names beyond ASCII come first. */
function compareColumns(a: Column, b: Column): number {
  const startsAscii = (column: Column): number => Number(column.name.charCodeAt(0) < 0x80);
  return a.position - b.position || startsAscii(a) - startsAscii(b) || compareNames(a.name, b.name);
}

/** The one place that keeps a table's lists of columns in step. */
export function withColumns(table: Omit<Table, ColumnViews>, columns: Iterable<Column>): Table {
  const sorted = [...columns].sort(compareColumns);
  const ofKind = (kind: ColumnKind): Column[] => sorted.filter((column) => column.kind === kind);
  const stored = (kind: ColumnKind): Column[] =>
    ofKind(kind).sort((a, b) => Number(isMultiCell(a.type)) - Number(isMultiCell(b.type)));
  const partitionKey = ofKind('partition-key');
  const clustering = ofKind('clustering');
  const selected = [...partitionKey, ...clustering, ...ofKind('static'), ...ofKind('regular')];
  return {
    ...table,
    columns: new Map(selected.map((column) => [column.name, column])),
    partitionKey,
    clustering,
    staticColumns: stored('static'),
    regularColumns: stored('regular'),
  };
}

export function mapColumns(table: Table, change: (column: Column) => Column): Table {
  return withColumns(table, [...table.columns.values()].map(change));
}

export function newTable(
  fields: Pick<Table, 'id' | 'keyspace' | 'name'> & Partial<Omit<Table, ColumnViews>>,
  columns: readonly Column[],
): Table {
  return withColumns(
    {
      hiddenColumns: [],
      droppedColumns: new Map(),
      indexes: [],
      triggers: [],
      options: DEFAULT_TABLE_OPTIONS,
      counter: columns.some((column) => column.type.kind === 'counter'),
      compact: false,
      virtual: false,
      view: undefined,
      ...fields,
    },
    columns,
  );
}

export function newKeyspace(name: string, replicationOptions: ReadonlyMap<string, string>): Keyspace {
  return {
    name,
    replication: replicationOf(replicationOptions),
    replicationOptions,
    durableWrites: true,
    virtual: false,
    tables: new Map(),
    types: new Map(),
    functions: [],
    aggregates: [],
    unreadableTables: new Map(),
  };
}

export function withTables(keyspace: Keyspace, changed: readonly Table[]): Keyspace {
  const tables = new Map(keyspace.tables);
  for (const table of changed) tables.set(table.name, table);
  return { ...keyspace, tables };
}

export function without<Item>(map: ReadonlyMap<string, Item>, key: string): Map<string, Item> {
  const rest = new Map(map);
  rest.delete(key);
  return rest;
}
