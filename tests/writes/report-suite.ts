import type { BatchReport } from '@cql-explain/report';
import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Backend } from '../support/explain.ts';
import { startWriting, type Writing } from './support.ts';

const SCHEMA = [
  'CREATE TYPE point (x int, label text)',
  'CREATE TABLE item (k int PRIMARY KEY, name text, l list<int>)',
  "CREATE INDEX item_name ON item (name) USING 'sai'",
  'CREATE TABLE hits (k int PRIMARY KEY, n counter, m counter)',
  'CREATE TABLE daily (k int, day int, n counter, PRIMARY KEY (k, day))',
  `CREATE TABLE wide (k int, c text, d int, s text STATIC, i int, b blob, v varint, e decimal, u uuid, t timestamp,
     du duration, l list<text>, se set<int>, m map<text, double>, p point, f frozen<list<point>>,
     tu tuple<int, text>, ve vector<float, 3>, PRIMARY KEY (k, c, d))`,
];

/** Writes to partition `#`. */
const SIZED = [
  "INSERT INTO wide (k, c, d) VALUES (#, 'key only', 1)",
  `INSERT INTO wide (k, c, d, i, b, v, e, u, t, du) VALUES
     (#, 'a', 1, 1, 0xcafe, 12345678901234567890123, 1.25, uuid(), '2024-01-01', 1h30m)`,
  "INSERT INTO wide (k, c, d, l, se, m) VALUES (#, 'a', 1, ['a', 'bcd'], {1, 2, 3}, {'k': 1.5}) USING TTL 60",
  "INSERT INTO wide (k, c, d, p, f, tu, ve) VALUES (#, 'é', 1, {x: 1}, [{x: 1, label: 'a'}], (1, 'b'), [1, 2, 3])",
  `INSERT INTO wide JSON '{"k": #, "c": "nulls", "d": 1}'`,
  "UPDATE wide SET s = 'static', l = ['z'] + l, m['k'] = null, p.label = 'q' WHERE k = # AND c = 'a' AND d IN (1, 2)",
  "DELETE se[1], l, i FROM wide WHERE k = # AND c = 'a' AND d = 1",
  "DELETE FROM wide WHERE k = # AND c IN ('a', 'bb') AND d > 3",
  "DELETE FROM wide WHERE k = # AND c = 'a' AND d = 1",
  "DELETE l FROM wide WHERE k = # AND c = 'a' AND d = 1; DELETE FROM wide WHERE k = # AND c = 'a' AND d = 1",
  'DELETE FROM wide WHERE k = #',
  `UPDATE daily SET n = n + 1 WHERE k = # AND day IN (${Array.from({ length: 40 }, (_, day) => day)})`,
];

export function reportSuite(backend: Backend) {
  describe(`reports of writes, ${backend}`, () => {
    let writing: Writing;
    beforeAll(async () => {
      writing = await startWriting(backend, 1, SCHEMA);
    });
    afterAll(() => writing.close());

    test.each([false, true])(
      'a counter update and a list append take effect once (prepared: %s)',
      async (prepare) => {
        const k = Number(prepare);
        const options = { prepare, hints: ['int'] };
        for (const explain of ['EXPLAIN', 'EXPLAIN ANALYZE', 'EXPLAIN (VERBOSE)']) {
          await writing.explain(`${explain} UPDATE hits SET n = n + 5 WHERE k = ?`, [k], options);
          await writing.explain(`${explain} UPDATE item SET l = l + [1] WHERE k = ?`, [k], options);
          await writing.explain(
            `${explain} BEGIN COUNTER BATCH UPDATE hits SET m = m + 1 WHERE k = ? APPLY BATCH`,
            [k],
            options,
          );
        }
        expect(await writing.rows(`SELECT n, m FROM hits WHERE k = ${k}`)).toEqual(['["5","1"]']);
        expect(await writing.rows(`SELECT l FROM item WHERE k = ${k}`)).toEqual(['[[1]]']);
      },
    );

    test('a dry run gives estimates and writes nothing', async () => {
      const { report, result } = await writing.explain(
        "EXPLAIN INSERT INTO item (k, name) VALUES (2, 'a') IF NOT EXISTS",
      );
      expect(result.columns.map(({ name }) => name)).toEqual(['QUERY PLAN']);
      expect(report).toMatchObject({
        mode: 'estimated',
        kind: 'insert',
        indexes: [{ name: 'item_name', type: 'sai' }],
        elapsedMs: { exact: false },
        replicas: { value: 1, exact: false },
      });
      expect(report.applied).toBeUndefined();
      expect(report.notes?.join()).toContain('The condition was not tested');
      expect(await writing.rows('SELECT * FROM item WHERE k = 2')).toEqual([]);
    });

    test('ANALYZE keeps the consistency level and timestamp, and says that it traced', async () => {
      const timestamp = cassandra.types.Long.fromNumber(1234);
      const options = { timestamp, consistency: cassandra.types.consistencies.quorum };
      const { report } = await writing.explain(
        "EXPLAIN ANALYZE UPDATE item SET name = 'a' WHERE k = 3",
        [],
        options,
      );
      expect(report).toMatchObject({
        mode: 'actual',
        statement: "UPDATE item SET name = 'a' WHERE k = 3",
        consistency: 'QUORUM',
        complete: true,
        elapsedMs: { exact: true },
        replicas: { value: 1, exact: true },
        mutationBytes: { value: 71, exact: true },
      });
      expect(report.notes?.join()).toContain('its time includes tracing');
      expect(await writing.rows('SELECT writetime(name) FROM item WHERE k = 3')).toEqual(['["1234"]']);
    });

    test('a conditional write returns its row, and does nothing when it is not applied', async () => {
      const cql = "EXPLAIN ANALYZE INSERT INTO item (k, name, l) VALUES (4, 'a', [1]) IF NOT EXISTS";
      const first = await writing.explain(cql);
      expect(first.result.rows.map((row) => row.values())).toEqual([[true]]);
      expect(first.report).toMatchObject({
        applied: true,
        createsTombstones: true,
        indexes: [{ name: 'item_name' }],
      });
      const second = await writing.explain(cql);
      expect(second.result.rows.map((row) => row.values())).toEqual([[false, 4, [1], 'a']]);
      expect(second.report).toMatchObject({
        applied: false,
        createsTombstones: false,
        indexes: [],
        mutationBytes: { value: 0, exact: true },
      });
    });

    test('a batch has a report for each statement, whose time is derived', async () => {
      const statements = ["INSERT INTO item (k, name) VALUES (5, 'Bif')", 'DELETE FROM wide WHERE k = 5'];
      const { report, result } = await writing.explain(
        `EXPLAIN ANALYZE BEGIN BATCH\n${statements.join('\n')}\nAPPLY BATCH;`,
      );
      const { statements: parts, elapsedMs, mutationBytes } = report as BatchReport;
      expect(parts).toMatchObject([
        {
          kind: 'insert',
          statement: statements[0],
          indexes: [{ name: 'item_name' }],
          createsTombstones: false,
        },
        { kind: 'delete', statement: statements[1], indexes: [], createsTombstones: true },
      ]);
      expect(report).toMatchObject({
        kind: 'batch',
        indexes: [{ name: 'item_name' }],
        createsTombstones: true,
      });
      expect([elapsedMs.exact, ...parts.map((part) => part.elapsedMs.exact)]).toEqual([true, false, false]);
      expect(parts.reduce((sum, part) => sum + (part.mutationBytes.value ?? 0), 0)).toBe(mutationBytes.value);
      expect(result.info.warnings?.join()).toMatch(/\|--INSERT INTO item[^|]*elapsed time: ~/);
      expect(await writing.rows('SELECT name FROM item WHERE k = 5')).toEqual(['["Bif"]']);
    });

    test.each(SIZED)('the size is the one in the batch warning: %s', async (cql) => {
      const statements = ['100', '101'].map((k) => cql.replaceAll('#', k));
      // The warning comes only above 5 KiB. The padding hides no error, because the sizes must be equal.
      if (cql.includes('wide'))
        statements.push(`UPDATE item SET l = l + [${'1,'.repeat(130)}1] WHERE k = 100`);
      const { report, result } = await writing.explain(
        `EXPLAIN ANALYZE BEGIN UNLOGGED BATCH ${statements.join('; ')} APPLY BATCH`,
      );
      const [, size] = /Batch for \[.*\] is of size (\d+),/.exec(result.info.warnings?.join() ?? '') ?? [];
      expect(report.mutationBytes).toEqual({ value: Number(size), exact: true });
    });

    test('a batch that is too large is foreseen, and fails as it would alone', async () => {
      const insert = (k: number) =>
        `INSERT INTO wide (k, c, d, s) VALUES (${k}, 'a', 1, '${'x'.repeat(30_000)}')`;
      const batch = `BEGIN BATCH ${insert(6)} ${insert(7)} APPLY BATCH`;
      expect((await writing.explain(`EXPLAIN ${batch}`)).report.notes?.join()).toContain(
        'batch_size_fail_threshold',
      );
      await expect(writing.explain(`EXPLAIN ANALYZE ${batch}`)).rejects.toThrow(
        /^Batch too large(?!.*unknown)/s,
      );
      expect(await writing.rows('SELECT k FROM wide WHERE k = 6')).toEqual([]);
    });

    test.each([
      ["UPDATE wide SET i = 1 WHERE k = 1 AND c = 'a'", 'Some clustering keys are missing: d'],
      ['DELETE FROM wide WHERE d = 1', 'Some partition key parts are missing: k'],
      ['UPDATE item SET l[3] = 1 WHERE k = 8', 'Attempted to set an element on a list which is null'],
      [
        'BEGIN BATCH UPDATE hits SET n = n + 1 WHERE k = 8 APPLY BATCH',
        'Cannot include a counter statement in a logged batch',
      ],
    ])('a refusal is a report, and under ANALYZE an error: %s', async (cql, message) => {
      await expect(writing.client.execute(cql)).rejects.toThrow(message);
      const { report } = await writing.explain(`EXPLAIN ${cql}`);
      expect(report).toMatchObject({ refused: message, mutationBytes: { value: null } });
      await expect(writing.explain(`EXPLAIN ANALYZE ${cql}`)).rejects.toMatchObject({
        code: 0x2200,
        message: expect.stringContaining(message),
      });
    });

    test('an unknown column is an error, and double quotes get a hint', async () => {
      await expect(writing.explain('EXPLAIN UPDATE item SET nope = 1 WHERE k = 1')).rejects.toThrow(
        'Undefined column name nope',
      );
      await expect(
        writing.explain('EXPLAIN ANALYZE INSERT INTO item (k, name) VALUES (4, "Bif")'),
      ).rejects.toThrow('single quotes');
    });

    test('a bound null is a tombstone, and an unset value is none', async () => {
      const cql = 'EXPLAIN INSERT INTO item (k, name) VALUES (?, ?)';
      const creates = async (name: unknown) =>
        (await writing.explain(cql, [9, name], { prepare: true })).report.createsTombstones;
      expect([await creates(null), await creates(cassandra.types.unset), await creates('a')]).toEqual([
        true,
        false,
        false,
      ]);
    });

    test('GENERIC_PLAN gives no size, and is sure of nothing that values decide', async () => {
      const { report } = await writing.explain(
        'EXPLAIN (GENERIC_PLAN) UPDATE item SET name = ?, l = ? WHERE k = ?',
      );
      expect(report).toMatchObject({
        indexes: [{ name: 'item_name' }],
        createsTombstones: true,
        mutationBytes: { value: null },
      });
      expect(report.notes?.join()).toContain('Not certain, because it depends on the values');
    });

    test('REDACT leaves no literal anywhere', async () => {
      const batch =
        "BEGIN BATCH UPDATE wide SET s = 'secret', i = null WHERE k = 1 AND c = 'secret' AND d = 1 APPLY BATCH";
      const { report } = await writing.explain(`EXPLAIN (ANALYZE, VERBOSE, REDACT) ${batch}`);
      expect((report as BatchReport).statements[0]?.details?.keyConditions).toEqual([
        'k = ?',
        'c = ?',
        'd = ?',
      ]);
      expect(JSON.stringify(report)).not.toContain('secret');
    });
  });
}
