import { createEngine, type EngineSettings } from '@cql-explain/engine';
import { describe, expect, it } from 'vitest';
import { insertAll } from '../support/cities.ts';
import { startExplaining } from '../support/explain.ts';
import { upTo } from './shop.ts';

describe('settings of advice', () => {
  it.each([
    [{ thresholds: { manyRow: 1 } }, 'Unknown threshold "manyRow". The thresholds are manyRows, '],
    [{ thresholds: { manyRows: 0 } }, 'The threshold "manyRows" must be a number above zero, not 0'],
    [{ thresholds: 5 }, 'The setting "thresholds" must be an object'],
    [{ disabledAdvice: ['fullscan'] }, 'Unknown advice code "fullscan"'],
    [{ disabledAdvice: 'full-scan' }, '"disabledAdvice" must be a list'],
  ])('refuses %j', (settings, message) => {
    expect(() => createEngine(settings as EngineSettings)).toThrow(message);
  });

  it('moves thresholds, switches rules off, and shows both', async () => {
    const engine = { thresholds: { partitionsRead: 2 }, disabledAdvice: ['missing-index'] };
    const { client, explain, close } = await startExplaining('embedded', 1, engine);
    try {
      await client.execute('CREATE TABLE t (k int PRIMARY KEY, v int)');
      const { report } = await explain('EXPLAIN (SETTINGS) SELECT v FROM t WHERE k IN (1, 2, 3)');
      expect(report.advice).toMatchObject([{ code: 'multi-partition-read', severity: 'warning' }]);
      expect(report.settings).toMatchObject({
        'thresholds.partitionsRead': 2,
        'thresholds.tombstonesWarn': 1000,
        disabledAdvice: 'missing-index',
      });
      const scan = await explain('EXPLAIN SELECT k FROM t WHERE v = 1 ALLOW FILTERING');
      expect(scan.report.advice.map(({ code }) => code)).toEqual(['full-scan']);
    } finally {
      await close();
    }
  });

  it('sends two probes after tombstones stop the sampling, and none while they are remembered', async () => {
    const { client, explain, close } = await startExplaining('embedded', 3);
    try {
      await client.execute('CREATE TABLE t (k int, c int, v int, PRIMARY KEY (k, c))');
      await insertAll(
        client,
        'DELETE FROM t WHERE k = 1 AND c = ?',
        upTo(1001).map((c) => [c]),
      );
      await client.execute('INSERT INTO t (k, c, v) VALUES (1, 1001, 1)');
      const run = async () => (await explain('EXPLAIN (SUMMARY) SELECT v FROM t WHERE k = 1 LIMIT 1')).report;
      const [first, second] = [await run(), await run()];
      expect([first.summary?.probes, second.summary?.probes]).toEqual([3, 0]);
      expect(first.advice).toMatchObject([{ code: 'tombstones-read' }]);
      expect(second.advice).toEqual(first.advice);
    } finally {
      await close();
    }
  });
});
