import { parseCassandra, type WriteStatement } from '@cql-explain/grammar';
import { encodeInt, packElements } from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import { findColumn, schemaFromCql } from '../../schema/index.ts';
import { bindWrite, type WriteRequest } from '../bind-write.ts';
import type { WritePlan } from '../plan.ts';
import { planWrite } from '../plan-write.ts';
import type { WriteEffects } from './effects.ts';
import { type StoredData, storedRow } from './stored-rows.ts';
import { bindUnknownValues } from './unknown-values.ts';
import { writeEffects } from './write-effects.ts';

const schema = schemaFromCql(
  `CREATE TYPE point (x int, y int);
   CREATE TABLE t (k int, c int, s int STATIC, a text, b int, l list<int>, m map<int, int>, p point, PRIMARY KEY (k, c));
   CREATE INDEX by_c ON t (c); CREATE INDEX by_l ON t (l); CREATE INDEX by_s ON t (s);
   CREATE MATERIALIZED VIEW by_a AS SELECT k, c, a FROM t
     WHERE k IS NOT NULL AND c = 1 AND a IS NOT NULL PRIMARY KEY (a, k, c)`,
  'ks',
);
const request: WriteRequest = {
  schema,
  clock: { micros: () => 1n },
  consistency: 'ONE',
  serialConsistency: 'SERIAL',
  timestamp: 1000n,
  nowInSeconds: 1,
};
const unread: StoredData = () => undefined;

function plan(cql: string): WritePlan {
  return planWrite(schema, parseCassandra(cql) as WriteStatement, 'ks');
}

function effectsOf(cql: string, stored: StoredData = unread): WriteEffects {
  return writeEffects(bindWrite(plan(cql), [], request), stored).total;
}

function summary({ indexes, views, tombstones }: WriteEffects): string {
  return [
    ...indexes.map(({ index, certain }) => `${index.name}${certain ? '' : '?'}`),
    ...views.map(({ view, certain }) => `${view.name}${certain ? '' : '?'}`),
    ...tombstones.map(({ cause, atLeast, atMost }) => `${cause} ${atLeast}..${atMost}`),
  ].join(', ');
}

test.each([
  ["UPDATE t SET a = 'x' WHERE k = 1 AND c = 1", 'by_c, by_a, view-key-change 0..1'],
  ["UPDATE t SET a = '' WHERE k = 1 AND c = 1", 'by_c, by_a, view-key-change 0..1'],
  ["UPDATE t SET a = 'x' WHERE k = 1 AND c = 2", 'by_c'],
  ['UPDATE t SET s = 1 WHERE k = 1', 'by_s'],
  ['UPDATE t USING TIMESTAMP 5 SET s = 1 WHERE k = 1', 'by_s?'],
  ['UPDATE t SET l = l - [1] WHERE k = 1 AND c = 2', 'by_c?, by_l?, column-delete 0..Infinity'],
  ['UPDATE t SET l[0] = 1 WHERE k = 1 AND c = 2', 'by_c, by_l'],
  ['INSERT INTO t (k, c, m, p) VALUES (1, 2, null, {x: 1})', 'by_c, null 1..1, collection-overwrite 1..1'],
  ['INSERT INTO t (k, c) VALUES (1, 2) USING TTL 5', 'by_c, ttl 1..1'],
  [
    'DELETE FROM t WHERE k = 1 AND c > 1',
    'by_c?, by_l?, by_a?, range-delete 1..1, view-row-delete 0..Infinity',
  ],
  ['DELETE FROM t WHERE k IN ()', ''],
])('with nothing read: %s', (cql, expected) => {
  expect(summary(effectsOf(cql))).toBe(expected);
});

test('a stored list decides the tombstones and the size of a removal', () => {
  const cql = 'UPDATE t SET l = l - [7] WHERE k = 1 AND c = 2';
  const value = packElements([7, 8, 7].map(encodeInt));
  const stored: StoredData = (table) => ({
    rows: [storedRow([encodeInt(2)], [{ column: findColumn(table, 'l'), value, timestamp: undefined }])],
    complete: true,
  });
  expect(summary(effectsOf(cql, stored))).toBe('by_l, column-delete 2..2');
  expect(effectsOf(cql, stored)).toMatchObject({ bytes: 138, exactBytes: true });
  expect(effectsOf(cql)).toMatchObject({ exactBytes: false });
});

test('a batch counts a row once, and each statement as if alone', () => {
  const update = 'UPDATE t SET b = null WHERE k = 1 AND c = 2';
  const write = bindWrite(plan(`BEGIN BATCH ${update} ${update} APPLY BATCH`), [], request);
  const { total, statements } = writeEffects(write, unread);
  expect(statements).toEqual([total, total]);
  expect(total).toMatchObject({ partitions: 1, bytes: 74 });
});

test('without values, every form of operation is understood and nothing is certain', () => {
  const cql = `BEGIN BATCH USING TIMESTAMP ?
    UPDATE t USING TTL ? SET a = ?, l[?] = ?, m = m - ?, m[?] = ?, p = ? WHERE k = ? AND c IN ?
    INSERT INTO t JSON ? DELETE FROM t WHERE k = ? AND c > ? APPLY BATCH`;
  const { total } = writeEffects(bindUnknownValues(plan(cql), request), unread);
  expect(total).toMatchObject({ partitions: undefined, bytes: undefined });
  expect(summary(total)).toMatch(/^by_c\?, by_l\?, by_s\?, by_a\?, /);
  expect(total.tombstones.filter(({ atLeast }) => atLeast > 0)).toEqual([]);
});
