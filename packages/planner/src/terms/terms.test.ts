import { parse, parseTerm, parseType } from '@cql-explain/grammar';
import type { BoundValue, Value } from '@cql-explain/values';
import {
  compareValues,
  encodeInt,
  encodeText,
  NATIVE,
  packElements,
  packEntries,
  timeuuidMicros,
  toLiteral,
  typeToCql,
} from '@cql-explain/values/internal';
import { describe, expect, test } from 'vitest';
import { findTable, resolveType, schemaFromCql } from '../schema/index.ts';
import {
  evaluateSelection,
  evaluateTerm,
  prepareSelection,
  prepareSelector,
  prepareTerm,
  type SelectedRow,
  type TermScope,
} from './index.ts';

// tests/values/cases.txt has Cassandra's recorded answers. These are the things that it cannot hold.

const schema = schemaFromCql(
  `CREATE TABLE t (k int PRIMARY KEY, at timestamp, m map<int, text>, secret text MASKED WITH mask_inner(1, null), age int MASKED WITH DEFAULT);
   CREATE FUNCTION twice (n int) CALLED ON NULL INPUT RETURNS bigint LANGUAGE java AS 'return 2L * n;';
   CREATE FUNCTION twice (s text) CALLED ON NULL INPUT RETURNS text LANGUAGE java AS 'return s + s;';
   CREATE FUNCTION plus (a int, b int) CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return a + b;';
   CREATE AGGREGATE total (int) SFUNC plus STYPE int INITCOND 0`,
  'ks',
);
const table = findTable(schema, { name: 't' }, 'ks');
const newScope = (): TermScope => ({ schema, keyspace: 'ks', table: 't', variables: [] });
const bind = (...values: BoundValue[]) => ({ values, clock: { micros: () => 1_700_000_000_123_456n } });

function prepare(type: string, text: string, scope = newScope()) {
  return prepareTerm(parseTerm(text), { name: 'x', type: resolveType(parseType(type), undefined) }, scope);
}

function evaluate(type: string, text: string, ...values: BoundValue[]) {
  const term = prepare(type, text);
  const value = evaluateTerm(term, bind(...values));
  return value === 'unset' ? value : toLiteral(term.type, value);
}

function parseSelect(selectors: string) {
  const statement = parse(`SELECT ${selectors} FROM t`);
  if (statement.kind !== 'select') throw new Error('Not a SELECT');
  return statement;
}

const CELLS = new Map<string, Value>([
  ['k', encodeInt(1)],
  ['secret', encodeText('hunter2')],
  ['m', packEntries([1, 2].map((key) => [encodeInt(key), encodeText('v')]))],
]);
const ROW: SelectedRow = {
  value: ({ name }) => CELLS.get(name) ?? null,
  cells: () => [
    { path: encodeInt(1), timestamp: 30n, ttl: null },
    { path: encodeInt(2), timestamp: 20n, ttl: 60 },
  ],
};

function select(selectors: string, options = {}) {
  const selection = prepareSelection(parseSelect(selectors), table, newScope());
  const values = evaluateSelection(selection, [ROW], bind(), options);
  return selection.columns.map(({ type }, i) => toLiteral(type, values[i] ?? null)).join(', ');
}

describe('markers', () => {
  test('are named and typed after their place', () => {
    const scope = newScope();
    prepare('tuple<int, timeuuid, text>', '(?, min_timeuuid(?), :label)', scope);
    expect(scope.variables.map(({ name, type }) => `${name} ${typeToCql(type)}`)).toEqual([
      'x[0] int',
      'arg0(system.min_timeuuid) timestamp',
      'label text',
    ]);
  });

  test('take null and unset, and are validated', () => {
    expect(evaluate('int', '?', null)).toBe('null');
    expect(evaluate('int', '?', 'unset')).toBe('unset');
    expect(evaluate('set<int>', '?', packElements([2, 1, 2].map(encodeInt)))).toBe('{1, 2}');
    expect(() => evaluate('int', '?', Buffer.of(1))).toThrow('Expected 4 or 0 byte int (1)');
    expect(() => evaluate('int', '?')).toThrow('Invalid amount of bind variables');
    expect(() => evaluate('int', '(int)? + 1', 'unset')).toThrow(
      'Invalid unset value for argument in call to function _add',
    );
  });
});

describe('terms', () => {
  test('fold to constants unless they have a marker, read the clock or fail', () => {
    const kinds = ['1 + 2', '?', '(int)? + 1', 'cast(to_unix_timestamp(now()) as int)', '1 / 0'].map(
      (text) => prepare('int', text).kind,
    );
    expect(kinds).toEqual(['constant', 'marker', 'computed', 'computed', 'computed']);
  });

  test('read the given clock, and now() rises while it stands still', () => {
    expect(evaluate('timestamp', 'current_timestamp() - 1d')).toBe("'2023-11-13T22:13:20.123Z'");
    const now = prepare('timeuuid', 'now()');
    const values = Array.from({ length: 600 }, () => evaluateTerm(now, bind())).filter(Buffer.isBuffer);
    expect(new Set(values.map(timeuuidMicros))).toEqual(new Set([1_700_000_000_123_456n]));
    expect(
      values.filter((value, i) => compareValues(NATIVE.timeuuid, values[i - 1] ?? null, value) < 0),
    ).toHaveLength(600);
  });

  test('keep their natural type where a nested call fits several', () => {
    expect(evaluate('int', '1 + 2 * 300')).toBe('601');
    expect(evaluate('float', 'cast(abs(-1000) as float)')).toBe('1000.0');
  });

  test('resolve a long chain of operators, which would never end without caching', () => {
    expect(evaluate('int', Array(80).fill('1').join(' + '))).toBe('80');
  });

  test('refuse a decimal of a billion digits', () => {
    expect(() => evaluate('decimal', '(decimal)1e999999999 + (decimal)1')).toThrow('100000 digits at most');
  });
});

describe('selections', () => {
  test('mask a column before any function sees it', () => {
    expect(select('secret, age, to_json(secret), max(secret)')).toBe(`'h******', 0, '"h******"', 'h******'`);
    expect(select('JSON secret')).toBe(`'{"secret": "h******"}'`);
    expect(select('secret, age', { unmask: true })).toBe("'hunter2', null");
  });

  test("read each cell's own times", () => {
    expect(
      select('writetime(m), maxwritetime(m), writetime(m[2]), ttl(m[1]), ttl(m[2]), writetime(m[2 ..])'),
    ).toBe('[30, 20], 30, 20, null, 60, [20]');
  });

  test('list the columns and user-defined functions that they use', () => {
    const selection = prepareSelection(
      parseSelect('twice(k), twice(secret) AS s, total(k)'),
      table,
      newScope(),
    );
    expect(selection.columns.map(({ name, type }) => `${name} ${type.kind}`)).toEqual([
      'ks.twice(k) bigint',
      's text',
      'ks.total(k) int',
    ]);
    expect(selection.tableColumns.map((column) => column.name)).toEqual(['k', 'secret']);
    expect(selection.userFunctions.map((reference) => reference.name)).toEqual(['twice', 'twice', 'total']);
    expect(selection.isAggregate).toBe(true);
  });

  test.each([
    ['twice(k)', "execution of 'ks.twice[int]' failed: user-defined functions run only inside Cassandra"],
    ['total(k)', "execution of 'ks.total[int]' failed"],
    ['twice(at)', 'none of its type signatures match'],
    ['(vector<int, 3>)[k, 1]', 'Unable to create a vector selector of type vector<int, 3> from 2 elements'],
    ['[secret, k]', 'value k is not of type text'],
    ['m[null]', 'Invalid null value for element selection on m'],
  ])('refuse %s', (selectors, message) => {
    expect(() => select(selectors)).toThrow(message);
  });

  test.each([
    ['floor(at, 1h)', true],
    ['to_date(floor(at, 1h))', true],
    ['floor(at, 1h, at)', false],
    ['abs(k)', false],
  ])('%s keeps the order of its column: %s', (text, expected) => {
    const [selector] = parseSelect(text).columns;
    if (!selector || typeof selector === 'string') throw new Error('No selector');
    expect(prepareSelector(selector.selector, table, newScope()).isMonotonic).toBe(expected);
  });
});
