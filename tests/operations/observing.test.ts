import { expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { eventually, get, observedServer } from './support.ts';

const init = `CREATE KEYSPACE k WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
  CREATE TABLE k.t (p int PRIMARY KEY, v text);`;

test('no password, literal or name of a client reaches the log or the metrics', async () => {
  const server = await observedServer({ init, auth: true, nodes: 1, limits: { maxRequestBytes: 2000 } });
  await expect(
    WireClient.open(server, { login: { username: 'canary', password: 'canary' } }),
  ).rejects.toThrow('canary');
  const client = await WireClient.open(server, { driverName: 'canary' });
  await client.run(
    "CREATE ROLE r WITH PASSWORD = 'canary' AND LOGIN = true",
    "EXPLAIN ANALYZE INSERT INTO k.t (p, v) VALUES (1, 'canary')",
  );
  for (const prefix of ['', 'EXPLAIN ', 'EXPLAIN ANALYZE ']) {
    for (const cql of [
      "SELECT * FROM k.t WHERE p = 'canary'",
      'SELECT * FROM k.canary',
      "SELECT * FROM 'canary",
    ]) {
      expect((await client.query(prefix + cql)).message.kind).toBe('error');
    }
  }
  // The errors do quote them.
  expect(Buffer.concat(client.frames.map(({ bytes }) => bytes)).includes('(canary)')).toBe(true);
  await client.query('canary '.repeat(1000)).catch(() => undefined);
  const garbage = new WireClient(server);
  garbage.socket.write('canary canary canary');
  await garbage.closed;

  const { body } = await get(server.monitor, '/metrics');
  await server.close();
  expect(server.log.map(({ event }) => event)).toEqual(
    expect.arrayContaining(['started', 'client-connected', 'login-refused', 'limit-reached', 'stopped']),
  );
  expect(JSON.stringify(server.log) + body).not.toMatch(/canary/i);
});

test('the metrics count what happened', async () => {
  const server = await observedServer({ init, nodes: 1 });
  const client = await WireClient.open(server);
  await client.run('SELECT * FROM k.t', 'SELECT p FROM k.t', 'EXPLAIN SELECT * FROM k.t');
  await client.query('EXPLAIN SELECT * FROM k.missing');
  const expected = {
    connections: 1,
    connections_total: 1,
    'logins_total{outcome="accepted"}': 1,
    relayed_requests_total: 2,
    'answered_requests_total{work="explain",outcome="ok"}': 1,
    'answered_requests_total{work="explain",outcome="invalid"}': 1,
    'answer_duration_seconds_count{work="explain"}': 2,
    defects_total: 0,
  };
  expect(await server.metrics()).toMatchObject(expected);
  await client.close();
  await eventually(async () => expect(await server.metrics()).toMatchObject({ ...expected, connections: 0 }));
});

test('the monitor serves two pages, on loopback', async () => {
  const { monitor } = await observedServer({ nodes: 1 });
  expect(monitor.host).toBe('127.0.0.1');
  expect(await get(monitor, '/health?from=balancer')).toEqual({ status: 200, body: '{"status":"ok"}\n' });
  expect(await get(monitor, '/')).toMatchObject({ status: 404 });
  expect(await get(monitor, '/metrics', 'POST')).toMatchObject({ status: 405 });
  await expect(observedServer({ nodes: 1, monitor })).rejects.toThrow('EADDRINUSE');
});
