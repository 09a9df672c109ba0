import { connect } from 'node:net';
import { decodeSideband } from '@cql-explain/protocol';
import { startServer } from '@cql-explain/server';
import { createSimulator } from '@cql-explain/simulator';
import { decodeBigint } from '@cql-explain/values/internal';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../differential/connection.ts';
import { createKeyspace } from '../simulator/support.ts';
import { connect as connectDriver } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

async function start(script: string, auth = false) {
  const simulator = createSimulator({ timeoutMs: 20, auth });
  simulator.load(`${createKeyspace('ks', 3)}; USE ks; ${script}`);
  const server = await startServer({
    port: 0,
    upstream: [await simulator.listen()],
    engine: { ...PATIENT_ENGINE, traceWaitMs: 100 },
  });
  const connection = await Connection.open(connect({ host: server.host, port: server.port }));
  onTestFinished(async () => {
    connection.close();
    await server.close();
    await simulator.close();
  });
  return { simulator, server, connection };
}

const HITS = 'CREATE TABLE hits (k int PRIMARY KEY, n counter)';
const INCREMENT = {
  kind: 'query',
  query: 'EXPLAIN ANALYZE UPDATE ks.hits SET n = n + 1 WHERE k = 1',
  consistency: 'ALL',
} as const;

test('after a timeout the outcome is unknown, and the write is not sent again', async () => {
  const { simulator, connection } = await start(HITS);
  simulator.setNode(3, { delayMs: 60 });
  const { message, customPayload } = await connection.send(INCREMENT);
  expect(message).toMatchObject({
    code: 'write-timeout',
    writeType: 'COUNTER',
    text: expect.stringContaining('The outcome is unknown'),
  });
  expect(decodeSideband(customPayload)).toMatchObject({ mode: 'actual', complete: false });
  const rows = await connection.rows({ cql: 'SELECT n FROM ks.hits' });
  expect(rows.map(([n]) => n && decodeBigint(n))).toEqual([1n]);
});

test('with too few replicas up the outcome is known', async () => {
  const { simulator, connection } = await start(HITS);
  simulator.setNode(3, { up: false });
  const { message } = await connection.send(INCREMENT);
  expect(message).toMatchObject({ code: 'unavailable', text: expect.not.stringContaining('unknown') });
  expect(await connection.rows({ cql: 'SELECT n FROM ks.hits' })).toEqual([]);
});

test.each([
  ['may not read the table', '', 'MODIFY'],
  ['sees the table masked', 'MASKED WITH DEFAULT', 'MODIFY, SELECT'],
])('a role that %s learns nothing of what it holds', async (_, mask, rights) => {
  const { server, connection } = await start(
    `CREATE TABLE t (k int PRIMARY KEY, v text ${mask}); CREATE INDEX v_idx ON t (v); INSERT INTO t (k, v) VALUES (1, 'a');
     CREATE ROLE writer WITH LOGIN = true AND PASSWORD = 'secret'; GRANT ${rights} ON t TO writer`,
    true,
  );
  await connection.rows({ cql: 'GRANT EXECUTE ON EXPLAIN TO writer' });
  const client = await connectDriver(server, { credentials: { username: 'writer', password: 'secret' } });
  onTestFinished(() => client.shutdown());
  for (const k of [1, 2]) {
    const { info } = await client.execute(`EXPLAIN DELETE FROM ks.t WHERE k = ${k}`);
    expect(decodeSideband(info.customPayload)).toMatchObject({
      indexes: [{ name: 'v_idx' }],
      notes: [
        expect.any(String),
        'Not certain, because it depends on stored data that was not read: index v_idx.',
      ],
    });
  }
});
