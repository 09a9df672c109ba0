import { expect, test } from 'vitest';
import { parsed } from '../statement-text.ts';
import { complete } from './completion.ts';
import type { SchemaNames } from './schema-names.ts';

const COLUMNS: Record<string, string[]> = {
  'shop.orders': ['id', 'status', 'Total', 'from', 'two words', 'bell\u0007'],
  'shop.Items': ['sku'],
  'Logs.events': ['at'],
};
const schema: SchemaNames = {
  keyspace: 'shop',
  keyspaces: async () => ['shop', 'Logs'],
  members: async (kind, keyspace) =>
    kind === 'table'
      ? Object.keys(COLUMNS).flatMap((name) =>
          name.startsWith(`${keyspace}.`) ? name.split('.').slice(1) : [],
        )
      : [`by_${kind}`],
  columns: async (keyspace, table) => COLUMNS[`${keyspace}.${table}`] ?? [],
};

/** The cursor is at the bar, or at the end. */
async function candidates(text: string) {
  const [before = '', after = ''] = text.split('|');
  return (await complete(before, after, schema))[0];
}

test.each([
  ['sel', ['select ']],
  ['EX', ['EXIT', 'EXPAND', 'EXPLAIN']],
  ['USE shop; -- next\nEXPLAIN AN', ['ANALYZE ']],
  ['EXPLAIN (VERBOSE, TIM', ['TIMEOUT', 'TIMING']],
  ['EXPLAIN (FORMAT j', ['json ']],
  ["EXPLAIN (ASSUME 'CREATE INDEX ON t (a)', COSTS ", ['OFF', 'ON']],
  ['SERIAL CONSISTENCY L', ['LOCAL_SERIAL ']],
  ['PAGING 5\nconsistency q', ['quorum ']],
  ['USE ', ['"Logs"', 'shop']],
  ['SELECT * FROM ', ['"Items"', '"Logs".', 'by_view', 'orders', 'shop.']],
  ['SELECT * FROM "Logs".e', ['events']],
  ['SELECT * FROM "It', ['"Items"']],
  ['DESC TABLE SHOP.o', ['orders']],
  ['DROP INDEX IF EXISTS b', ['by_index']],
  ['SELECT * FROM orders\nW', ['WHERE ']],
  ['SELECT * FROM orders WHERE id = 1 AND ', ['"Total"', '"from"', '"two words"', 'TOKEN', 'id', 'status']],
  ['SELECT * FROM orders WHERE id = 1 ALLOW ', ['FILTERING ']],
  ['SELECT a| FROM "Logs".events', ['at']],
  ['UPDATE "Items" SET s', ['sku']],
  ['CREATE INDEX ON orders (st', ['status']],
  ['BEGIN BATCH DELETE FROM orders WHERE id = 1;\nINSERT INTO "Items" (', ['sku']],
  ['CREATE TABLE t (a times', ['timestamp ']],
  ["SELECT * FROM orders WHERE status = 'st", []],
  ['SELECT * FROM orders -- W', []],
  ['nonsense W', []],
])('%j', async (text, expected) => {
  expect(await candidates(text)).toEqual(expected);
});

test('the options offered are those that the parser takes', async () => {
  const refusal = String(parsed('EXPLAIN (UNHEARD_OF) SELECT * FROM t'));
  const known = refusal.match(/\b[A-Z_]{5,}\b/g)?.filter((word) => !/UNHEARD_OF|EXPLAIN/.test(word));
  expect(await candidates('EXPLAIN (')).toEqual(known?.sort());
});
