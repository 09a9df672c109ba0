import { typeToCql } from '@cql-explain/values/internal';
import { describe, expect, test } from 'vitest';
import { findTable, schemaFromCql, viewRelations, viewsOf } from './index.ts';

const table = (script: string, name = 't') => findTable(schemaFromCql(script, 'ks'), { name }, 'ks');

describe('schemaFromCql', () => {
  test('follows USE, passes over data, and makes up a keyspace that is not created', () => {
    const schema = schemaFromCql(`
      CREATE KEYSPACE shop WITH replication = {'class': 'NetworkTopologyStrategy', 'east': 3, 'west': '2'};
      USE shop;
      CREATE TABLE item (id int PRIMARY KEY);
      INSERT INTO item (id) VALUES (1);
      CREATE TABLE other.item (id text PRIMARY KEY)`);
    expect([...schema.keyspaces.values()].map(({ name, replication }) => [name, replication])).toEqual([
      [
        'shop',
        {
          strategy: 'network-topology',
          factors: new Map([
            ['east', 3],
            ['west', 2],
          ]),
        },
      ],
      ['other', { strategy: 'simple', factor: 1 }],
    ]);
    expect(findTable(schema, { name: 'item' }, 'shop').partitionKey).toMatchObject([
      { type: { kind: 'int' } },
    ]);
  });

  test('takes plugins and the options of Cassandra 3 on trust', () => {
    const { indexes, triggers, columns, options } = table(`
      CREATE KEYSPACE ks WITH replication = {'class': 'com.example.Strategy'};
      CREATE TABLE t (k int PRIMARY KEY, at 'com.example.PointType')
        WITH read_repair_chance = 0.1 AND memtable = 'trie' AND compaction = {'class': 'com.example.Compaction'};
      CREATE CUSTOM INDEX search ON t () USING 'com.example.Search';
      CREATE TRIGGER audit ON t USING 'com.example.Audit'`);
    expect(indexes).toMatchObject([{ name: 'search', kind: 'custom', column: undefined }]);
    expect(triggers).toEqual([{ name: 'audit', className: 'com.example.Audit' }]);
    expect(columns.get('at')?.type).toEqual({ kind: 'custom', className: 'com.example.PointType' });
    expect(options.memtable).toBe('trie');
  });

  test.each([
    [
      "CREATE TABLE t (k int PRIMARY KEY) WITH compaction = {'class': 'LeveldCompactionStrategy'}",
      'configuration',
    ],
    ["CREATE TABLE t (k int PRIMARY KEY) WITH read_repair = 'sometimes'", 'configuration'],
    ["CREATE TABLE t (k int PRIMARY KEY, v int); CREATE INDEX ON t (v) USING 'sia'", 'configuration'],
    ['CREATE TABLE t (k int PRIMARY KEY); CREATE TABLE t (k int PRIMARY KEY)', 'already-exists'],
    [
      'CREATE TABLE t (k int, c int, v int, PRIMARY KEY (k, c)) WITH COMPACT STORAGE; ALTER TABLE t DROP v',
      'invalid',
    ],
    ['CREATE TABLE system.t (k int PRIMARY KEY)', 'invalid'],
  ])('still refuses %s', (script, code) => {
    expect(() => schemaFromCql(script, 'ks')).toThrow(
      expect.objectContaining({ name: 'StatementError', code }),
    );
  });

  test('gives each index its kind, column and target', () => {
    const { indexes } = table(`
      CREATE TABLE t (k int PRIMARY KEY, "a ""b""" map<int, int>, v text, f frozen<set<int>>);
      CREATE INDEX ON t (keys("a ""b"""));
      CREATE INDEX ON t (full(f)) USING 'SAI';
      CREATE CUSTOM INDEX ON t (v) USING 'org.apache.cassandra.index.sasi.SASIIndex'`);
    expect(indexes.map(({ name, kind, column, target }) => [name, kind, column, target])).toEqual([
      ['t_ab_idx', 'legacy', 'a "b"', 'keys'],
      ['t_f_idx', 'sai', 'f', 'full'],
      ['t_v_idx', 'sasi', 'v', 'values'],
    ]);
  });

  test('ALTER TYPE reaches nested uses and functions', () => {
    const schema = schemaFromCql(
      `CREATE TYPE inner_type (a int); CREATE TYPE outer_type (i frozen<inner_type>);
       CREATE TABLE t (k int PRIMARY KEY, v list<frozen<outer_type>>);
       CREATE FUNCTION f (i inner_type) CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return 1;';
       ALTER TYPE inner_type ADD b set<int>`,
      'ks',
    );
    const inner = { fields: [{ name: 'a' }, { name: 'b' }] };
    const type = findTable(schema, { name: 't' }, 'ks').columns.get('v')?.type;
    expect(type).toMatchObject({ element: { fields: [{ type: { ...inner, frozen: true } }] } });
    expect(type && typeToCql(type)).toBe('list<frozen<outer_type>>');
    expect(schema.keyspaces.get('ks')?.functions).toMatchObject([
      { argumentTypes: [{ ...inner, frozen: false }] },
    ]);
  });

  test.each([
    ['doubles at each level', 40, (inner: string) => `a frozen<${inner}>, b frozen<${inner}>`],
    ['nests too deep', 101, (inner: string) => `a frozen<${inner}>`],
  ])('refuses a type that %s', (_, levels, fields) => {
    const types = Array.from({ length: levels }, (_, at) => `CREATE TYPE u${at + 1} (${fields(`u${at}`)})`);
    expect(() => schemaFromCql(['CREATE TYPE u0 (a int)', ...types].join(';'), 'ks')).toThrow('is too large');
  });

  test('a view keeps a quote in its filter, and is listed by its base', () => {
    const schema = schemaFromCql(
      `CREATE TABLE t (k int, c text, PRIMARY KEY (k, c));
       CREATE MATERIALIZED VIEW v AS SELECT * FROM t WHERE k IS NOT NULL AND c = 'it''s' PRIMARY KEY (c, k)`,
      'ks',
    );
    expect(viewsOf(schema, findTable(schema, { name: 't' }, 'ks')).map(viewRelations)).toMatchObject([
      [{ kind: 'is-not-null' }, { column: 'c', value: { text: "it's" } }],
    ]);
  });
});

test.each([
  [{ name: 't' }, undefined, 'No keyspace has been specified'],
  [{ keyspace: 'none', name: 't' }, 'ks', 'keyspace none does not exist'],
  [{ name: 'T' }, 'ks', 'table T does not exist'],
])('findTable refuses %o in %s', (name, current, message) => {
  expect(() => findTable(schemaFromCql('CREATE TABLE ks.t (k int PRIMARY KEY)'), name, current)).toThrow(
    message,
  );
});
