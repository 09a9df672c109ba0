import type { Value } from '@cql-explain/values';
import {
  encodeInt,
  encodeText,
  NATIVE,
  packElements,
  packEntries,
  typeToCql,
} from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import {
  emptySchema,
  findTable,
  keyspaceQueries,
  readKeyspace,
  viewRelations,
  withKeyspace,
} from '../index.ts';

type Field = string | number | string[] | Record<string, string>;
type Row = Record<string, Field>;

function encode(field: Field | undefined): Value {
  if (field === undefined) return null;
  if (typeof field === 'string') return encodeText(field);
  if (typeof field === 'number') return encodeInt(field);
  if (Array.isArray(field)) return packElements(field.map(encodeText));
  return packEntries(Object.entries(field).map(([key, value]) => [encodeText(key), encodeText(value)]));
}

/** Answers as Cassandra 3.11 would: no optional table, and no column beyond those given. */
function read(tables: Record<string, Row[]>) {
  const all: Record<string, Row[]> = {
    keyspaces: [{ replication: { class: 'SimpleStrategy', replication_factor: '3' } }],
    ...tables,
  };
  const results = keyspaceQueries('ks').map(({ cql, optional }) => {
    const rows = all[/\.(\w+)/.exec(cql)?.[1] ?? ''] ?? [];
    const names = [...new Set(rows.flatMap(Object.keys))];
    const columns = names.map((name) => ({ name, type: NATIVE.blob }));
    return optional
      ? undefined
      : { columns, rows: rows.map((row) => names.map((name) => encode(row[name]))) };
  });
  return readKeyspace('ks', results);
}

function column(table_name: string, column_name: string, kind: string, type: string, position = 0): Row {
  return { table_name, column_name, kind, type, position };
}

const PLAIN = {
  tables: [{ table_name: 't', flags: ['compound'] }],
  key: column('t', 'k', 'partition_key', 'int'),
};

test('a keyspace that has no row does not exist', () => {
  expect(read({ keyspaces: [] })).toBeUndefined();
});

test("the keyspace's name is bound, not written into a query", () => {
  const queries = keyspaceQueries("x' OR");
  expect(queries.map(({ values }) => values.map(String))).toEqual(queries.map(() => ["x' OR"]));
  expect(queries.filter(({ cql }) => cql.includes("'"))).toEqual([]);
});

test('options that an older version lacks take their defaults', () => {
  const table = read({
    tables: [{ ...PLAIN.tables[0], gc_grace_seconds: 5 }],
    columns: [PLAIN.key],
  })?.tables.get('t');
  expect(table?.options).toMatchObject({ gcGraceSeconds: 5, memtable: 'default', readRepair: 'BLOCKING' });
});

test.each([
  [
    { class: 'org.apache.cassandra.locator.SimpleStrategy', replication_factor: '3/1' },
    { strategy: 'simple', factor: 3 },
  ],
  [
    { class: 'EverywhereStrategy' },
    { strategy: 'unknown', className: 'org.apache.cassandra.locator.EverywhereStrategy' },
  ],
  [{ class: 'NetworkTopologyStrategy', east: 'many' }, { strategy: 'unknown' }],
])('replication %o', (replication, expected) => {
  expect(read({ keyspaces: [{ replication }] })?.replication).toMatchObject(expected);
});

test('types may come in any order, be named by a newer keyword, or be unknown', () => {
  const keyspace = read({
    tables: PLAIN.tables,
    types: [
      { type_name: 'A b', field_names: ['z'], field_types: ['frozen<zone>'] },
      { type_name: 'default', field_names: ['n'], field_types: ['int'] },
      { type_name: 'from', field_names: ['n'], field_types: ['int'] },
      { type_name: 'zone', field_names: ['n'], field_types: ['int'] },
    ],
    columns: [
      PLAIN.key,
      column('t', 'a', 'regular', 'map<text, frozen<"A b">>'),
      column('t', 'b', 'regular', "'com.example.PointType'"),
      column('t', 'c', 'regular', 'matrix<3, 3>'),
      column('t', 'd', 'regular', 'frozen<from>'),
    ],
  });
  const types = [...(keyspace?.tables.get('t')?.columns.values() ?? [])].map(({ type }) => typeToCql(type));
  expect(types).toEqual([
    'int',
    'map<text, frozen<"A b">>',
    "'com.example.PointType'",
    "'matrix<3, 3>'",
    'frozen<"from">',
  ]);
  expect(keyspace?.types.get('A b')?.fields).toMatchObject([
    { type: { kind: 'udt', fields: [{ name: 'n' }] } },
  ]);
});

test('a custom index may name any columns or none', () => {
  const index = (index_name: string, options: Record<string, string>) => ({
    table_name: 't',
    index_name,
    options,
  });
  const table = read({
    tables: PLAIN.tables,
    columns: [PLAIN.key],
    indexes: [
      index('lucene', { class_name: 'com.example.Lucene', target: '' }),
      index('pair', { class_name: 'com.example.Pair', target: '"A", "B"' }),
      index('thrift', { target: '"Name"' }),
    ],
  })?.tables.get('t');
  expect(table?.indexes).toMatchObject([
    { kind: 'custom', column: undefined },
    { kind: 'custom', column: undefined },
    { kind: 'legacy', column: 'Name' },
  ]);
});

test('a compact table shows the columns that CQL does', () => {
  const table = read({
    tables: [{ table_name: 't', flags: [] }],
    columns: [
      column('t', 'column1', 'clustering', 'text'),
      PLAIN.key,
      column('t', 'v', 'static', 'int'),
      column('t', 'value', 'regular', 'blob'),
    ],
  })?.tables.get('t');
  expect(table).toMatchObject({
    compact: true,
    clustering: [],
    staticColumns: [],
    regularColumns: [{ name: 'v' }],
  });
});

test('an odd table hides no other, and says why it cannot be used', () => {
  const keyspace = read({
    tables: [{ table_name: 'half_made' }, { table_name: 'novel' }, ...PLAIN.tables],
    columns: [column('novel', 'k', 'synthetic', 'int'), PLAIN.key],
  });
  const schema = keyspace ? withKeyspace(emptySchema, keyspace) : emptySchema;
  expect(findTable(schema, { name: 't' }, 'ks').partitionKey).toHaveLength(1);
  expect(() => findTable(schema, { name: 'half_made' }, 'ks')).toThrow('its primary key is incomplete');
  expect(() => findTable(schema, { name: 'novel' }, 'ks')).toThrow("unknown kind 'synthetic'");
});

test('a view whose stored filter does not parse still needs its key', () => {
  const view = read({
    views: [{ view_name: 'v', base_table_name: 't', where_clause: "c = 'it's'" }],
    columns: [column('v', 'c', 'partition_key', 'text')],
  })?.tables.get('v');
  expect(view && viewRelations(view)).toMatchObject([{ kind: 'is-not-null', column: 'c' }]);
});
