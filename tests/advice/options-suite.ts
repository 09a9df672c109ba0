import { describe, expect, it } from 'vitest';
import type { Shop } from './shop.ts';

const REFUNDED = "SELECT id FROM orders WHERE status = 'refunded'";

export function optionsSuite(shop: () => Shop) {
  describe('options', () => {
    it("quotes an index's gain as ASSUME shows it, and changes no schema", async () => {
      const [advice] = await shop().advice('missing-index', `EXPLAIN ${REFUNDED}`);
      const [fix] = advice?.fixes ?? [];
      expect(fix?.tradeoff).toMatch(
        /^Reads: ~15 rows instead of ~300 rows.* Writes: .* Storage: ~[\d.]+ KiB/,
      );
      const assumed = await shop().report(
        `EXPLAIN (ASSUME '${fix?.cql[0]?.replaceAll("'", "''")}') ${REFUNDED}`,
      );
      expect(assumed).toMatchObject({ type: 'secondary index', rows: { value: 15 }, advice: [] });
      await expect(shop().client.execute(REFUNDED)).rejects.toThrow('ALLOW FILTERING');
    });

    it('shows with ASSUME what dropping an index would do', async () => {
      const query = "SELECT id FROM members WHERE plan = 'gold'";
      const assumed = await shop().report(`EXPLAIN (ASSUME 'DROP INDEX members_plan') ${query}`);
      expect(assumed).toMatchObject({
        type: 'full scan',
        refused: expect.any(String),
        filteredRows: { value: 196 },
      });
      expect(assumed.advice[0]?.code).toBe('missing-index');
      expect((await shop().client.execute(query)).rowLength).toBe(4);
    });

    it('gives measured numbers under ANALYZE, and marks the derived ones', async () => {
      const { advice } = await shop().report(`EXPLAIN ANALYZE ${REFUNDED} ALLOW FILTERING`, {
        fetchSize: 10,
      });
      expect(advice[0]?.fixes[0]?.tradeoff).toMatch(/~15 rows instead of 300 rows/);
      expect(advice[1]?.message).toContain(
        'It reads 300 rows to return 15 rows, ~20 for each. The result takes 2 pages.',
      );
    });

    it("appends the fix to ANALYZE's error", async () => {
      await expect(shop().client.execute(`EXPLAIN ANALYZE ${REFUNDED}`)).rejects.toThrow(
        /use ALLOW FILTERING\nCassandra refuses this because.*\nFix: .*\nCREATE INDEX orders_status_sai .*;$/,
      );
    });

    it('gives none with ADVICE OFF', async () => {
      expect((await shop().report(`EXPLAIN (ADVICE OFF) ${REFUNDED}`)).advice).toEqual([]);
    });

    it('gives what needs no data with COSTS OFF, and sends no probe', async () => {
      const statements = [
        `${REFUNDED} ALLOW FILTERING`,
        "SELECT id FROM users WHERE email = 'a'",
        "UPDATE users SET email = 'a', town = null WHERE id = 1",
      ];
      const reports = await Promise.all(
        statements.map((cql) => shop().report(`EXPLAIN (COSTS OFF, SUMMARY) ${cql}`)),
      );
      expect(reports.map(({ advice }) => advice.map(({ code }) => code))).toEqual([
        ['missing-index', 'full-scan'],
        [],
        ['tombstones-written'],
      ]);
      expect(reports.map(({ summary }) => summary?.probes)).toEqual([0, 0, 0]);
    });

    it.each([
      ['SELECT id FROM orders WHERE status = ? ALLOW FILTERING', 'missing-index'],
      ['SELECT id FROM users WHERE id IN (?, ?, ?)', 'multi-partition-read'],
      ['UPDATE "Products" SET tags = ? WHERE id = ?', 'tombstones-written'],
      ['UPDATE orders SET note = ? WHERE customer = ? AND id = ?', undefined],
      ['SELECT id FROM orders WHERE customer = ? AND id > ? AND id < ?', undefined],
      ['SELECT id FROM orders LIMIT ?', undefined],
    ])('needs no values for %s', async (cql, code) => {
      expect((await shop().report(`EXPLAIN (GENERIC_PLAN, COSTS OFF) ${cql}`)).advice[0]?.code).toBe(code);
      const { advice } = await shop().report(`EXPLAIN (GENERIC_PLAN) ${cql}`);
      expect(advice.map((each) => each.code)).not.toContain('empty-range');
      expect(JSON.stringify(advice)).not.toMatch(/zq|sent|refunded/);
    });

    it.each([
      "SELECT id FROM orders WHERE status = 'secret' AND total > 987654",
      "SELECT id FROM users WHERE email IN ('secret', 'secret2') ALLOW FILTERING",
      "SELECT id FROM orders WHERE customer = 987654 AND note LIKE 'secret%'",
      'SELECT id FROM orders WHERE customer = 1 AND id > 987654 AND id < 5',
      "UPDATE orders SET note = 'secret', status = null WHERE customer = 987654 AND id = 1 IF note = 'secret'",
      `UPDATE orders USING TTL 987654000 SET note = 'secret' WHERE customer = 1 AND id = 1`,
      `INSERT INTO orders JSON '{"customer": 987654, "id": 1, "note": "secret"}'`,
    ])('leaves no literal with REDACT in %s', async (cql) => {
      const { advice } = await shop().report(`EXPLAIN (REDACT) ${cql}`);
      expect(advice).not.toEqual([]);
      expect(JSON.stringify(advice)).not.toMatch(/secret|987654/);
    });
  });
}
