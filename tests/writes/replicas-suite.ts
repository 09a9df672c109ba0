import cassandra from 'cassandra-driver';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Backend } from '../support/explain.ts';
import { startWriting, type Writing } from './support.ts';

/** Needs three nodes. */
export function replicasSuite(backend: Backend) {
  describe(`replicas of writes, ${backend}`, () => {
    let writing: Writing;
    beforeAll(async () => {
      writing = await startWriting(backend, 2, [
        'CREATE TABLE item (k int PRIMARY KEY, v int)',
        'CREATE TABLE hits (k int PRIMARY KEY, n counter)',
      ]);
    });
    afterAll(() => writing.close());

    test.each([
      'UPDATE item SET v = 1 WHERE k = #',
      'UPDATE item SET v = 2 WHERE k = # IF v = 1',
      'UPDATE item SET v = 2 WHERE k = # IF v = 9',
      'UPDATE hits SET n = n + 1 WHERE k = #',
    ])('the trace names the nodes that hold the partition: %s', async (cql) => {
      const options = { consistency: cassandra.types.consistencies.one };
      for (const k of [1, 2, 3, 4]) {
        const statement = cql.replace('#', String(k));
        const { report: dryRun } = await writing.explain(`EXPLAIN ${statement}`, [], options);
        const { report } = await writing.explain(`EXPLAIN ANALYZE VERBOSE ${statement}`, [], options);
        expect([dryRun.replicas, report.replicas]).toEqual([
          { value: 2, exact: false },
          { value: 2, exact: true },
        ]);
        expect(report.details?.replicas).toHaveLength(2);
      }
    });
  });
}
