import type { Report } from '@cql-explain/report';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { type Explaining, startExplaining } from '../support/explain.ts';

const [ONE, QUORUM, ALL] = [1, 4, 5];
const LOOKUP = 'SELECT v FROM t WHERE k = 1';
const WRITE = 'INSERT INTO t (k, v) VALUES (1, 1)';

let cluster: Explaining;
beforeAll(async () => {
  cluster = await startExplaining('embedded', 3, { nodeCheckLifetimeMs: 0.001 });
  await cluster.client.execute('CREATE TABLE t (k int PRIMARY KEY, v int)');
});
afterEach(() =>
  cluster.client.execute('UPDATE simulator.nodes SET up = true, delay_ms = 0 WHERE node IN (1, 2, 3)'),
);
afterAll(() => cluster.close());

function setNode(node: number, change: string, { client }: Explaining = cluster) {
  return client.execute(`UPDATE simulator.nodes SET ${change} WHERE node = ${node}`);
}

async function adviceOf(cql: string, consistency: number, { explain }: Explaining = cluster) {
  const report: Report = (await explain(cql, [], { consistency })).report;
  return report.advice
    .filter(({ code }) => code.endsWith('-node'))
    .map(({ severity, code, message }) => `${severity} ${code} ${message}`);
}

describe('unreachable-node', () => {
  it.each([
    `EXPLAIN ${LOOKUP}`,
    `EXPLAIN ANALYZE ${LOOKUP}`,
    `EXPLAIN ${WRITE}`,
    `EXPLAIN ANALYZE ${WRITE}`,
    'EXPLAIN SELECT v FROM t',
  ])('names a node that %s can do without', async (cql) => {
    await setNode(3, 'up = false');
    expect(await adviceOf(cql, QUORUM)).toEqual([
      expect.stringMatching(
        /^warning unreachable-node Node 127\.0\.0\.3 .* is down\. Consistency QUORUM can be met/,
      ),
    ]);
  });

  it('is an error where the level cannot be met', async () => {
    await setNode(2, 'up = false');
    expect(await adviceOf(`EXPLAIN ${LOOKUP}`, ALL)).toEqual([
      expect.stringMatching(/^error .*127\.0\.0\.2.*Too few copies/),
    ]);
  });

  it('names each of two nodes', async () => {
    await setNode(2, 'up = false');
    await setNode(3, 'up = false');
    const advice = await adviceOf(`EXPLAIN ${LOOKUP}`, ONE);
    expect(advice.map((line) => /127\.0\.0\.\d/.exec(line)?.[0]).sort()).toEqual(['127.0.0.2', '127.0.0.3']);
  });

  it('is silent about a node that holds none of the data', async () => {
    await cluster.client.execute(
      "CREATE KEYSPACE single WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
    );
    await cluster.client.execute('CREATE TABLE single.t (k int PRIMARY KEY, v int)');
    await setNode(3, 'up = false');
    const outcomes = new Set<boolean>();
    for (let key = 0; key < 8; key++) {
      const cql = `SELECT v FROM single.t WHERE k = ${key}`;
      const lost = await cluster.client.execute(cql).then(
        () => false,
        () => true,
      );
      expect(await adviceOf(`EXPLAIN ${cql}`, ONE)).toHaveLength(Number(lost));
      outcomes.add(lost);
    }
    expect(outcomes.size).toBe(2);
  });

  it('keeps what it learnt for a while, unless a trace contradicts it', async () => {
    const cached = await startExplaining('embedded', 3, { nodeCheckLifetimeMs: 50_000 });
    try {
      await cached.client.execute('CREATE TABLE t (k int PRIMARY KEY, v int)');
      await setNode(3, 'up = false', cached);
      expect(await adviceOf(`EXPLAIN ${LOOKUP}`, ONE, cached)).toHaveLength(1);
      await setNode(3, 'up = true', cached);
      expect(await adviceOf(`EXPLAIN ${LOOKUP}`, ONE, cached)).toHaveLength(1);
      expect(await adviceOf(`EXPLAIN ANALYZE ${LOOKUP}`, ALL, cached)).toEqual([]);
    } finally {
      await cached.close();
    }
  });
});

describe('slow-node', () => {
  it('names a node that is slow each time, though the statement does not wait for it', async () => {
    await setNode(2, 'delay_ms = 700');
    expect(await adviceOf(`EXPLAIN ${LOOKUP}`, ONE)).toEqual([
      expect.stringMatching(/^warning slow-node Node 127\.0\.0\.2 .* each time .* It took ~\d+ ms/),
    ]);
  });

  it('is silent about a small delay', async () => {
    await setNode(2, 'delay_ms = 20');
    expect(await adviceOf(`EXPLAIN ANALYZE ${LOOKUP}`, ALL)).toEqual([]);
  });
});
