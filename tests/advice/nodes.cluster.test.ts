import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '@cql-explain/report';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { signalNode, startNode, stopNode } from '../../scripts/cassandra/cluster.ts';
import { WireClient } from '../protocol/wire-client.ts';
import { connect, STOCK } from '../support/cassandra.ts';
import { type Explaining, startExplaining } from '../support/explain.ts';

const [QUORUM, ALL] = [4, 5];
const LOOKUP = 'SELECT v FROM t WHERE k = 1';
const WRITE = 'INSERT INTO t (k, v) VALUES (1, 1)';

let cluster: Explaining;
let victim: number;

beforeAll(async () => {
  // Each EXPLAIN checks the nodes afresh, which gives a false alarm the most chances.
  cluster = await startExplaining('stock', 3, { nodeCheckLifetimeMs: 0.001, traceWaitMs: 4000 });
  await cluster.client.execute('CREATE TABLE t (k int PRIMARY KEY, v int)');
  await untilHealthy();
  victim = await nodeWithoutLogin();
});

afterAll(async () => {
  await startNode(STOCK.port, victim);
  await untilHealthy();
  await cluster.close();
});

/** Neither the coordinator, nor the node with the only copy of the superuser's login. */
async function nodeWithoutLogin() {
  const direct = await connect(STOCK);
  const holders = direct.metadata
    .getReplicas('system_auth', Buffer.from('cassandra'))
    .map(({ address }) => address);
  await direct.shutdown();
  return holders.some((address) => address.startsWith('127.0.0.3:')) ? 2 : 3;
}

function untilHealthy() {
  return vi.waitFor(() => cluster.client.execute(WRITE, [], { consistency: ALL }), {
    timeout: 120_000,
    interval: 250,
  });
}

async function nodeAdvice(cql: string, consistency: number) {
  const report: Report = (await cluster.explain(cql, [], { consistency })).report;
  return report.advice
    .filter(({ code }) => code.endsWith('-node'))
    .map(({ code, message }) => `${code} ${message}`);
}

it('names a node in at most 2 of 200 healthy runs', async () => {
  const statements = [`ANALYZE ${LOOKUP}`, `ANALYZE ${WRITE}`, 'ANALYZE SELECT v FROM t', LOOKUP];
  const named: string[] = [];
  for (let run = 0; run < 200; run++)
    named.push(...(await nodeAdvice(`EXPLAIN ${statements[run % 4]}`, run % 8 < 4 ? QUORUM : ALL)));
  console.log(`Healthy runs that named a node: ${named.length} of 200`);
  expect(named.length, named.join('\n')).toBeLessThanOrEqual(2);
});

it('names a node that pauses during a write', async () => {
  signalNode(STOCK.port, victim, 'SIGSTOP');
  const advice = nodeAdvice(`EXPLAIN ANALYZE ${WRITE}`, ALL);
  await sleep(1500);
  signalNode(STOCK.port, victim, 'SIGCONT');
  expect(await advice).toEqual([expect.stringContaining(`slow-node Node 127.0.0.${victim} `)]);
});

it('names a node that pauses again and again, as in a storm of garbage collections', async () => {
  let storming = true;
  const storm = (async () => {
    while (storming) {
      signalNode(STOCK.port, victim, 'SIGSTOP');
      await sleep(900);
      signalNode(STOCK.port, victim, 'SIGCONT');
      await sleep(30);
    }
  })();
  // One check can fall between two pauses, and then rightly finds the node quick.
  let advice: string[] = [];
  try {
    for (let run = 0; run < 5 && advice.length === 0; run++)
      advice = await nodeAdvice(`EXPLAIN ANALYZE ${LOOKUP}`, ALL);
  } finally {
    storming = false;
    await storm;
  }
  expect(advice).toEqual([expect.stringContaining(`slow-node Node 127.0.0.${victim} `)]);
});

it('names a node that stays paused, though the read succeeds without it', async () => {
  signalNode(STOCK.port, victim, 'SIGSTOP');
  try {
    const advice = await nodeAdvice(`EXPLAIN ANALYZE ${LOOKUP}`, QUORUM);
    expect(advice).toEqual([expect.stringContaining(`unreachable-node Node 127.0.0.${victim} `)]);
  } finally {
    signalNode(STOCK.port, victim, 'SIGCONT');
  }
  await untilHealthy();
});

it('names a stopped node, with and without ANALYZE', async () => {
  await stopNode(STOCK.port, victim);
  const down = `Node 127.0.0.${victim} holds a copy of this data and is down`;
  for (const cql of [LOOKUP, `ANALYZE ${LOOKUP}`, WRITE, `ANALYZE ${WRITE}`]) {
    expect(await nodeAdvice(`EXPLAIN ${cql}`, QUORUM), cql).toEqual([expect.stringContaining(down)]);
  }
  const wire = await WireClient.open(cluster.server);
  const { message } = await wire.query(`EXPLAIN ANALYZE SELECT v FROM ${cluster.keyspace}.t WHERE k = 1`, {
    consistency: 'ALL',
  });
  await wire.close();
  expect(message).toMatchObject({ code: 'unavailable', text: expect.stringContaining(down) });
});
