import { parseReport } from '@cql-explain/report';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { insertAll } from '../support/cities.ts';
import { type Backend, type Explaining, startExplaining } from '../support/explain.ts';

const SYNTAX = 0x2000;
const INVALID = 0x2200;

export function optionsSuite(backend: Backend) {
  let at: Explaining;
  beforeAll(async () => {
    at = await startExplaining(backend, 1);
    await at.client.execute('CREATE TABLE t (p int, c int, colour text, PRIMARY KEY (p, c))');
    const rows = Array.from({ length: 120 }, (_, n) => [
      Math.floor(n / 6),
      n % 6,
      n % 3 === 0 ? 'crimson' : 'teal',
    ]);
    await insertAll(at.client, 'INSERT INTO t (p, c, colour) VALUES (?, ?, ?)', rows);
  });
  afterAll(() => at.close());

  const FILTERED = "SELECT c FROM t WHERE p = 17 AND c > 0 AND colour = 'crimson' ALLOW FILTERING";
  async function shown(cql: string) {
    return (await at.explain(cql)).result.rows.map((row) => row['QUERY PLAN'] as string);
  }

  describe('options', () => {
    test.each(['EXPLAIN VERBOSE', 'EXPLAIN (VERBOSE on, ANALYZE true)'])(
      '%s sets key conditions apart from filters',
      async (prefix) => {
        const { report } = await at.explain(`${prefix} ${FILTERED}`);
        expect(report.details).toMatchObject({
          keyConditions: ['p = 17', 'c > 0'],
          filters: ["colour = 'crimson'"],
          rowsRead: { value: 5 },
          resultBytes: { value: 4 },
          sources: { rows: expect.any(String), tombstones: expect.any(String) },
        });
        expect(report).toMatchObject({ rows: { value: 1 }, filteredRows: { value: 4 } });
      },
    );

    test('COSTS OFF reads no table', async () => {
      const { report } = await at.explain(`EXPLAIN (COSTS OFF, SUMMARY) ${FILTERED}`);
      expect(report).toMatchObject({
        type: 'single partition slice',
        rows: { value: null },
        summary: { probes: 0, rowsRead: 0 },
      });
      expect((await shown(`EXPLAIN (COSTS OFF) ${FILTERED}`)).join('\n')).not.toMatch(
        /rows:|elapsed|tombstones:/,
      );
    });

    test('TIMING OFF gives the counts and no time', async () => {
      const { result, report } = await at.explain(
        `EXPLAIN (ANALYZE, TIMING OFF, VERBOSE, SUMMARY) ${FILTERED}`,
      );
      expect(report).toMatchObject({
        elapsedMs: { value: null },
        filteredRows: { value: 4, exact: true },
        summary: { elapsedMs: null },
      });
      expect(result.info.warnings.join('\n')).not.toMatch(/\dms/);
    });

    test('SETTINGS shows the budget and the cost constants', async () => {
      const { report } = await at.explain('EXPLAIN (SETTINGS) SELECT * FROM t');
      expect(report.settings).toMatchObject({
        maxProbeRows: 5000,
        maxProbes: 64,
        'costMs.rowsRead': expect.any(Number),
      });
    });

    test.each([
      ['WHERE p = ?', 6],
      ['WHERE p = :p AND c = :c LIMIT :n', 1],
      ['WHERE p IN (?, ?, ?)', 18],
      ['WHERE p IN ?', 60],
      ['WHERE p = ? AND c >= ?', 5],
    ])('GENERIC_PLAN finds typical values for %s', async (where, rows) => {
      for (const prepare of [false, true]) {
        const { report } = await at.explain(`EXPLAIN (GENERIC_PLAN) SELECT * FROM t ${where}`, [], {
          prepare,
        });
        expect(report.rows.value).toBe(rows);
        expect(report.statement).toContain(where);
      }
    });

    test.each([
      `VERBOSE) ${FILTERED}`,
      `ANALYZE, VERBOSE) ${FILTERED}`,
      ") SELECT * FROM t WHERE p = 17 AND colour LIKE 'crimson%'",
    ])('REDACT leaves no literal in (%s', async (rest) => {
      const { report } = await at.explain(`EXPLAIN (REDACT${rest.startsWith(')') ? '' : ', '}${rest}`);
      expect(report.statement).toContain('p = ?');
      expect(JSON.stringify(report)).not.toMatch(/crimson|= 17/);
    });

    test('every format is padded to one width and holds the report', async () => {
      const formats: Record<string, string> = {};
      for (const format of ['TEXT', 'JSON', 'YAML', 'XML']) {
        const lines = await shown(`EXPLAIN (FORMAT ${format}) ${FILTERED}`);
        expect(new Set(lines.map(({ length }) => length)).size).toBe(1);
        formats[format] = lines.join('\n');
      }
      expect(formats.TEXT).toContain('  filtered rows: ~4');
      expect(parseReport(formats.JSON ?? '')).toMatchObject({ statement: FILTERED });
      expect(formats.YAML).toContain('type: "single partition slice"');
      expect(formats.XML).toContain(
        "<statement>SELECT c FROM t WHERE p = 17 AND c &gt; 0 AND colour = 'crimson'",
      );
    });

    test('at its TIMEOUT, ANALYZE says that it is incomplete and claims no exact count', async () => {
      const { report } = await at.explain('EXPLAIN (ANALYZE, TIMEOUT 1ms) SELECT * FROM t', [], {
        fetchSize: 1,
      });
      expect(report).toMatchObject({
        complete: false,
        rows: { exact: false },
        tombstones: { exact: false },
        elapsedMs: { exact: false },
      });
      expect(report.notes?.join()).toContain('TIMEOUT');
      expect((await at.client.execute('SELECT * FROM t WHERE p = 1')).rows).toHaveLength(6);
    });
  });

  describe('estimates of a table that the probes read whole', () => {
    test.each([
      ['SELECT * FROM t', 120],
      ['SELECT * FROM t LIMIT 7', 7],
      ['SELECT * FROM t PER PARTITION LIMIT 2', 40],
      ['SELECT DISTINCT p FROM t', 20],
      ['SELECT p, count(*) FROM t GROUP BY p', 20],
      ["SELECT * FROM t WHERE colour = 'teal' ALLOW FILTERING", 80],
      ['SELECT * FROM t WHERE c >= 4 ALLOW FILTERING', 40],
      ['SELECT * FROM t WHERE p = 3 ORDER BY c DESC LIMIT 2', 2],
      ['SELECT * FROM t WHERE p IN (1, 2, 99) AND c IN (0, 5, 9)', 4],
      ['SELECT * FROM t WHERE p = 99', 0],
      ['SELECT * FROM t WHERE p IN ()', 0],
    ])('%s', async (statement, rows) => {
      expect((await at.client.execute(statement)).rows).toHaveLength(rows);
      expect((await at.explain(`EXPLAIN ${statement}`)).report.rows.value).toBe(rows);
    });
  });

  describe('refusals and errors', () => {
    test('EXPLAIN reports a refusal, with the cost of the query if it were allowed', async () => {
      const { report } = await at.explain("EXPLAIN SELECT * FROM t WHERE colour = 'teal'");
      expect(report).toMatchObject({
        refused: expect.stringContaining('ALLOW FILTERING'),
        type: 'full scan',
        rows: { value: 80 },
      });
    });

    test.each([
      ["EXPLAIN ANALYZE SELECT * FROM t WHERE colour = 'teal'", INVALID, /ALLOW FILTERING/],
      ['EXPLAIN SELECT * FORM t', SYNTAX, /line 1, column 18: expected FROM/],
      ['EXPLAIN SELECT * FROM missing', INVALID, /missing does not exist/],
      ['EXPLAIN ANALYZE SELECT * FROM nowhere.t', INVALID, /nowhere does not exist/],
      ['EXPLAIN SELECT shade FROM t', INVALID, /Undefined column name shade/],
      ["EXPLAIN SELECT * FROM t WHERE p = 'one'", INVALID, /one/],
      ['EXPLAIN SELECT * FROM t WHERE p = ?', INVALID, /GENERIC_PLAN/],
      ['EXPLAIN (BUFFERS) SELECT * FROM t', SYNTAX, /BUFFERS/],
      ['EXPLAIN (ANALYZE, GENERIC_PLAN) SELECT * FROM t', INVALID, /cannot be combined/],
    ])('%s', async (cql, code, message) => {
      await expect(at.client.execute(cql)).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
      expect((await at.explain('EXPLAIN SELECT * FROM t WHERE p = 1')).report.rows.value).toBe(6);
    });
  });
}
