import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { insertAll } from '../support/cities.ts';
import { type Backend, type Explaining, startExplaining, untilReadable } from '../support/explain.ts';

const { one, quorum, all } = cassandra.types.consistencies;
const PARTITIONS = 12;
const ROWS_EACH = 50;

// In each partition, rows 1, 11, 21... are deleted, and rows 0, 10, 20... have a null note.
const written = Array.from({ length: PARTITIONS * ROWS_EACH }, (_, n) => {
  const c = n % ROWS_EACH;
  return {
    p: Math.floor(n / ROWS_EACH),
    c,
    parity: c % 2,
    tag: c % 5,
    deleted: c % 10 === 1,
    nulled: c % 10 === 0,
  };
});
type Row = (typeof written)[number];

function expected(reads: (row: Row) => boolean, passes: (row: Row) => boolean = () => true) {
  const read = written.filter(reads);
  const live = read.filter((row) => !row.deleted);
  return {
    rows: live.filter(passes).length,
    filteredRows: live.filter((row) => !passes(row)).length,
    tombstones: read.filter((row) => row.deleted || row.nulled).length,
  };
}

const even = (row: Row) => row.parity === 0;
const CASES = [
  { name: 'one partition', where: 'WHERE p = 3', ...expected((row) => row.p === 3) },
  {
    name: 'a slice',
    where: 'WHERE p = 3 AND c >= 5 AND c < 35',
    ...expected(({ p, c }) => p === 3 && c >= 5 && c < 35),
  },
  {
    name: 'a filtered partition',
    where: 'WHERE p = 3 AND parity = 0 ALLOW FILTERING',
    ...expected((row) => row.p === 3, even),
  },
  { name: 'an IN', where: 'WHERE p IN (1, 4, 7, 99)', ...expected(({ p }) => [1, 4, 7].includes(p)) },
  {
    name: 'a filtered IN',
    where: 'WHERE p IN (1, 4, 7) AND parity = 0 ALLOW FILTERING',
    ...expected(({ p }) => [1, 4, 7].includes(p), even),
  },
  { name: 'a scan', where: '', ...expected(() => true) },
  { name: 'a filtered scan', where: 'WHERE parity = 0 ALLOW FILTERING', ...expected(() => true, even) },
];

function exactly(value: number) {
  return { value, exact: true };
}

/** ANALYZE's counts against what was written, on three nodes. */
export function countsSuite(backend: Backend) {
  async function load(replicationFactor: number) {
    const at = await startExplaining(backend, replicationFactor);
    // Without retries, each read goes to just the replicas that its consistency level needs.
    await at.client.execute(
      "CREATE TABLE t (p int, c int, parity int, tag int, note text, PRIMARY KEY (p, c)) WITH speculative_retry = 'NONE'",
    );
    await at.client.execute("CREATE INDEX ON t (tag) USING 'sai'");
    await insertAll(
      at.client,
      'INSERT INTO t (p, c, parity, tag, note) VALUES (?, ?, ?, ?, ?)',
      written.map(({ p, c, parity, tag, nulled }) => [p, c, parity, tag, nulled ? null : 'note']),
    );
    const deleted = written.filter((row) => row.deleted).map(({ p, c }) => [p, c]);
    await insertAll(at.client, 'DELETE FROM t WHERE p = ? AND c = ?', deleted);
    await untilReadable(at.client, 'SELECT * FROM t WHERE tag = 9');
    return at;
  }

  describe('three replicas', () => {
    let at: Explaining;
    beforeAll(async () => {
      at = await load(3);
    });
    afterAll(() => at.close());

    describe.each([5000, 17])('at QUORUM, %i rows a page', (fetchSize) => {
      test.each(CASES)('$name', async ({ where, rows, filteredRows, tombstones }) => {
        const { report } = await at.explain(`EXPLAIN (ANALYZE, VERBOSE) SELECT * FROM t ${where}`, [], {
          consistency: quorum,
          fetchSize,
        });
        expect(report).toMatchObject({
          consistency: 'QUORUM',
          complete: true,
          rows: exactly(rows),
          filteredRows: exactly(filteredRows),
          tombstones: exactly(tombstones),
          replicas: { exact: true },
        });
        const pages = report.details?.pages?.value;
        expect(pages).toBe(Math.floor(rows / fetchSize) + 1);
        // The coordinator may pick another two for each partition and page.
        expect(pages === 1 && !where.includes('IN (') ? [2] : [2, 3]).toContain(report.replicas.value);
        expect(report.details?.replicas).toHaveLength(report.replicas.value ?? 0);
      });
    });

    test.each([
      [one, 1],
      [quorum, 2],
      [all, 3],
    ])('consistency %i asks %i replicas, as EXPLAIN says it will', async (consistency, replicas) => {
      for (const prefix of ['EXPLAIN', 'EXPLAIN ANALYZE']) {
        const { report } = await at.explain(`${prefix} SELECT * FROM t WHERE p = 3`, [], { consistency });
        expect(report).toMatchObject({
          replicas: exactly(replicas),
          rows: { value: 45 },
          tombstones: { value: 10 },
        });
      }
    });

    test('a scan of several pages at ALL counts the data once, and three replicas', async () => {
      const { report } = await at.explain('EXPLAIN ANALYZE SELECT * FROM t', [], {
        consistency: all,
        fetchSize: 100,
      });
      expect(report).toMatchObject({ rows: exactly(540), tombstones: exactly(120), replicas: exactly(3) });
    });

    test('an aggregate that filters, over several inner pages', async () => {
      const { result, report } = await at.explain(
        'EXPLAIN ANALYZE SELECT max(c) FROM t WHERE parity = 0 ALLOW FILTERING',
        [],
        { consistency: quorum, fetchSize: 70 },
      );
      expect(result.rows.map((row) => row.values())).toEqual([[48]]);
      expect(report).toMatchObject({
        aggregate: true,
        rows: exactly(1),
        filteredRows: exactly(240),
        tombstones: exactly(120),
      });
    });

    test.each([one, quorum])(
      'an index read that filters, at consistency %i, is never exact and wrong',
      async (consistency) => {
        const { report } = await at.explain(
          'EXPLAIN ANALYZE SELECT * FROM t WHERE tag = 2 AND parity = 0 ALLOW FILTERING',
          [],
          { consistency },
        );
        expect(report).toMatchObject({
          type: 'secondary index',
          indexes: [{ name: 't_tag_idx', type: 'sai' }],
          rows: exactly(60),
        });
        expectToHold(report.filteredRows, 60);
      },
    );

    test('later pages are the rest of the result', async () => {
      const seen: number[] = [];
      let pageState: string | undefined;
      do {
        const { result, report } = await at.explain('EXPLAIN ANALYZE SELECT c FROM t WHERE p = 3', [], {
          fetchSize: 20,
          pageState,
        });
        expect(report?.rows.value).toBe(pageState ? undefined : 45);
        seen.push(...result.rows.map((row) => row.c));
        pageState = result.pageState;
      } while (pageState);
      expect(seen).toEqual(written.filter((row) => row.p === 3 && !row.deleted).map((row) => row.c));
    });
  });

  describe('one replica, so that a scan reads many ranges and reads ahead', () => {
    let at: Explaining;
    beforeAll(async () => {
      at = await load(1);
    });
    afterAll(() => at.close());

    test('EXPLAIN stops at heavy tombstones on any node, though only the coordinator warns of its own', async () => {
      await at.client.execute('CREATE TABLE queue (p int, c int, PRIMARY KEY (p, c))');
      const keys = [0, 1, 2, 3, 4, 5];
      await insertAll(
        at.client,
        'DELETE FROM queue WHERE p = ? AND c = ?',
        keys.flatMap((p) => Array.from({ length: 1100 }, (_, c) => [p, c])),
      );
      for (const p of keys) {
        const { report } = await at.explain(`EXPLAIN SELECT * FROM queue WHERE p = ${p}`);
        expect(report).toMatchObject({ complete: false, rows: { value: 0 }, tombstones: { value: 1100 } });
      }
    });

    test.each([5000, 200, 60, 17])('%i rows a page', async (fetchSize) => {
      const { report } = await at.explain(
        'EXPLAIN ANALYZE SELECT * FROM t WHERE parity = 0 ALLOW FILTERING',
        [],
        { fetchSize },
      );
      expect(report).toMatchObject({ rows: exactly(300), replicas: exactly(3) });
      expectToHold(report.filteredRows, 240);
      expectToHold(report.tombstones, 120);
      if (fetchSize === 5000)
        expect(report).toMatchObject({ filteredRows: exactly(240), tombstones: exactly(120) });
    });
  });
}

function expectToHold(
  figure: { value: number | null; exact: boolean; low?: number; high?: number },
  truth: number,
) {
  expect(figure.exact ? figure.value : figure.low).toBeLessThanOrEqual(truth);
  expect(figure.exact ? figure.value : figure.high).toBeGreaterThanOrEqual(truth);
}
