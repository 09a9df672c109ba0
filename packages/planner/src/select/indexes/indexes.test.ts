import { parseCassandra } from '@cql-explain/grammar';
import { describe, expect, test } from 'vitest';
import { WHOLE_RING } from '../../ring/index.ts';
import {
  findColumn,
  findTable,
  type Index,
  type Schema,
  schemaFromCql,
  withKeyspace,
  withTables,
} from '../../schema/index.ts';
import { bindSelect, indexOperators, type PlanOptions, planSelect, type SelectPlan } from '../index.ts';

const plain = schemaFromCql(
  `CREATE TABLE t (k int, c uuid, n int, s text, b boolean, u uuid, f frozen<list<int>>, l list<int>,
    m map<int, int>, e vector<float, 2>, PRIMARY KEY (k, c)) WITH CLUSTERING ORDER BY (c DESC)`,
  'ks',
);
const table = findTable(plain, { name: 't' }, 'ks');

test.each<[Index['kind'], string, Index['target'], Record<string, string>, string | undefined]>([
  ['legacy', 'n', 'values', {}, '='],
  ['legacy', 'f', 'full', {}, '='],
  ['legacy', 'l', 'values', {}, 'contains'],
  ['legacy', 'm', 'keys', {}, 'contains key'],
  ['sai', 'm', 'entries', {}, 'entry'],
  ['sai', 'n', 'values', {}, '=, range'],
  ['sai', 's', 'values', {}, '='],
  ['sai', 'b', 'values', {}, '='],
  ['sai', 'u', 'values', {}, '='],
  ['sai', 'c', 'values', {}, '=, range'],
  ['sai', 'f', 'full', {}, '='],
  ['sai', 'e', 'values', {}, 'ann'],
  ['sasi', 'n', 'values', { mode: 'sparse' }, '=, range'],
  ['sasi', 's', 'values', {}, '=, like, like matches, like prefix'],
  ['sasi', 's', 'values', { is_literal: 'false' }, '=, range'],
  [
    'sasi',
    's',
    'values',
    { mode: 'CONTAINS' },
    '=, like, like matches, like suffix, like contains, like prefix',
  ],
  [
    'sasi',
    's',
    'values',
    { mode: 'CONTAINS', analyzed: 'true' },
    'like, like matches, like suffix, like contains',
  ],
  ['custom', 's', 'values', {}, undefined],
])('a %s index on %s (%s) with %j serves %s', (kind, column, target, options, expected) => {
  const index = { kind, target, options: new Map(Object.entries(options)) };
  expect(indexOperators(index, findColumn(table, column))?.join(', ')).toBe(expected);
});

describe('what the planner cannot know', () => {
  function withCustomIndex(column: string | undefined): Schema {
    const index: Index = { name: 'search', kind: 'custom', column, target: 'values', options: new Map() };
    return [...plain.keyspaces.values()].reduce(
      (schema, keyspace) => withKeyspace(schema, withTables(keyspace, [{ ...table, indexes: [index] }])),
      plain,
    );
  }

  function plan(schema: Schema, where: string, options?: PlanOptions): SelectPlan {
    const statement = parseCassandra(`SELECT * FROM t WHERE ${where}`);
    const verdict = statement.kind === 'select' ? planSelect(schema, statement, 'ks', options) : undefined;
    if (verdict?.outcome !== 'planned') throw new Error(`No plan for ${where}`);
    return verdict.plan;
  }

  test.each([
    ['s', "s LIKE '%a'", 'secondary index', ['custom-index']],
    ['s', 'k = 1', 'single partition slice', []],
    ['s', 'n = 1 ALLOW FILTERING', 'full scan', []],
    [undefined, "expr(search, '{}')", 'secondary index', ['custom-index']],
    [undefined, 'n = 1 ALLOW FILTERING', 'full scan', ['custom-index']],
  ])('a custom index on %s, with %s', (column, where, type, unknowns) => {
    const planned = plan(withCustomIndex(column), where);
    expect([planned.type, planned.unknowns.map(({ kind }) => kind)]).toEqual([type, unknowns]);
  });

  test("another partitioner's tokens are taken, and narrow nothing", () => {
    const partitioner = 'org.apache.cassandra.dht.ByteOrderedPartitioner';
    const planned = plan(plain, 'token(k) > 0x01', { partitioner });
    expect(planned.unknowns).toEqual([{ kind: 'partitioner', className: partitioner }]);
    expect(bindSelect(planned, { values: [], clock: { micros: () => 0n } }).partitions).toEqual({
      kind: 'range',
      bounds: WHOLE_RING,
    });
  });
});
