import { range } from './support.ts';

/** What a trace counts for a read of partition `k` of the table `t`. Stock Cassandra is held to the same. */
export interface CountCase {
  name: string;
  writes: (k: number) => string[];
  /** Follows `WHERE k = …`. */
  rest?: string;
  select?: string;
  pageSize?: number;
  /** The read happens this many seconds after the writes. */
  later?: number;
  /** `live/tombstones` for each page. */
  pages: string[];
}

export const COUNTS_TABLE =
  'CREATE TABLE t (k int, c int, a int, b int, d int, l list<int>, s int STATIC, PRIMARY KEY (k, c)) WITH gc_grace_seconds = 1000';

const each = (write: (k: number, c: number) => string) => (k: number) => range(0, 20).map((c) => write(k, c));
const rows = each((k, c) => `INSERT INTO t (k, c, a) VALUES (${k}, ${c}, ${c % 5})`);
const rowsThen =
  (...conditions: string[]) =>
  (k: number) => [...rows(k), ...conditions.map((condition) => `DELETE FROM t WHERE k = ${k} ${condition}`)];
const expiring = each((k, c) => `INSERT INTO t (k, c, a, b, d) VALUES (${k}, ${c}, 1, 2, 3) USING TTL 300`);
const withStatic = (k: number) => [...rows(k), `UPDATE t SET s = 1 WHERE k = ${k}`];
const deletedRows = range(0, 20).map((c) => `AND c = ${c}`);

export const COUNT_CASES: readonly CountCase[] = [
  { name: '20 row deletes', writes: rowsThen(...deletedRows), pages: ['0/20'] },
  { name: 'one range delete', writes: rowsThen('AND c >= 5 AND c < 15'), pages: ['10/2'] },
  { name: 'one partition delete', writes: rowsThen(''), pages: ['0/0'] },
  {
    name: '20 rows with two nulls',
    writes: each((k, c) => `INSERT INTO t (k, c, a, b) VALUES (${k}, ${c}, null, null)`),
    pages: ['20/40'],
  },
  {
    name: '20 overwritten lists',
    writes: each((k, c) => `UPDATE t SET l = [1, 2] WHERE k = ${k} AND c = ${c}`),
    pages: ['20/0'],
  },
  { name: '20 expired rows of three columns', writes: expiring, later: 400, pages: ['0/60'] },
  {
    name: '20 expired rows of only a key',
    writes: each((k, c) => `INSERT INTO t (k, c) VALUES (${k}, ${c}) USING TTL 300`),
    later: 400,
    pages: ['0/20'],
  },
  { name: 'expired cells past the grace period', writes: expiring, later: 2000, pages: ['0/0'] },
  {
    name: 'deletes past the grace period',
    writes: rowsThen('AND c = 1', 'AND c > 9'),
    later: 2000,
    pages: ['9/0'],
  },
  {
    name: 'range deletes that touch',
    writes: rowsThen('AND c < 5', 'AND c >= 5 AND c < 9'),
    pages: ['11/3'],
  },
  {
    name: 'a range delete inside an older one',
    writes: rowsThen('AND c < 15', 'AND c > 3 AND c < 6'),
    pages: ['5/4'],
  },
  {
    name: 'row deletes under a range delete',
    writes: rowsThen(...deletedRows, 'AND c < 15'),
    pages: ['0/7'],
  },
  { name: 'one row under a range delete', writes: rowsThen('AND c < 15'), rest: 'AND c = 3', pages: ['0/2'] },
  {
    name: 'a limit before the tombstones',
    writes: rowsThen('AND c = 10'),
    rest: 'LIMIT 10',
    pages: ['10/0'],
  },
  {
    name: 'a reversed limit',
    writes: rowsThen('AND c = 18', 'AND c = 1'),
    rest: 'ORDER BY c DESC LIMIT 3',
    pages: ['3/1'],
  },
  { name: 'rows before the filter', writes: rows, rest: 'AND a = 4 ALLOW FILTERING', pages: ['20/0'] },
  { name: 'a filter with a limit', writes: rows, rest: 'AND a = 4 LIMIT 2 ALLOW FILTERING', pages: ['10/0'] },
  { name: 'a last page that is full', writes: rows, pageSize: 10, pages: ['10/0', '10/0', '0/0'] },
  { name: 'a static row on every page', writes: withStatic, pageSize: 15, pages: ['16/0', '6/0'] },
  {
    name: 'a static row that is not asked for',
    writes: withStatic,
    select: 'a',
    rest: 'AND c < 3',
    pages: ['3/0'],
  },
  {
    name: 'a dead element from before the INSERT, in a collection that is not asked for',
    writes: (k) => [`UPDATE t USING TTL 300 SET l = l + [1] WHERE k = ${k} AND c = 1`, ...rows(k)],
    select: 'a',
    later: 400,
    pages: ['20/0'],
  },
  {
    name: 'a static row, where only keys are asked for',
    writes: withStatic,
    select: 'c',
    rest: 'AND c < 3',
    pages: ['4/0'],
  },
  { name: 'an aggregate, in pages', writes: rows, select: 'count(*)', pageSize: 8, pages: ['4/0 8/0 8/0'] },
  { name: 'a group limit', writes: rows, select: 'count(*)', rest: 'GROUP BY k, c LIMIT 3', pages: ['4/0'] },
];

export function readOf({ select = '*', rest = '' }: CountCase, k: number) {
  return `SELECT ${select} FROM t WHERE k = ${k} ${rest}`;
}

/** `count` tombstones in partition `k` of `t`, before one live row, in few statements. */
export function manyTombstones(k: number, count: number) {
  const statements = [`INSERT INTO t (k, c) VALUES (${k}, ${count})`];
  for (let from = 0; from < count; from += 2000) {
    statements.push(`DELETE FROM t WHERE k = ${k} AND c IN (${range(from, Math.min(from + 2000, count))})`);
  }
  return statements;
}
