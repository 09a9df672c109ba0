import type { Simulator } from '@cql-explain/simulator';
import { describe, expect, it, vi } from 'vitest';
import { Connection } from '../differential/connection.ts';
import { createKeyspace, eventsOf, ints, range, start } from './support.ts';

const TABLE = 'CREATE TABLE t (k int, c int, v int, PRIMARY KEY (k, c))';
const insert = (k: number, c: number, v: number) => `INSERT INTO t (k, c, v) VALUES (${k}, ${c}, ${v})`;
const ALL = { consistency: 'ALL' } as const;

async function failure(
  connection: Connection,
  query: string,
  consistency: 'ONE' | 'QUORUM' | 'ALL' | 'SERIAL',
) {
  return (await connection.send({ kind: 'query', query, consistency })).message;
}

describe('replicas', () => {
  it('hold only their own ranges', async () => {
    const { simulator, connection } = await start(
      [TABLE, ...range(0, 60).map((k) => insert(k, 0, k))].join(';'),
      { factor: 1 },
    );
    expect(await ints(connection, 'SELECT v FROM t')).toHaveLength(60);
    simulator.setNode(2, { up: false });
    const outcomes = await Promise.all(
      range(0, 60).map((k) => connection.run({ cql: `SELECT v FROM t WHERE k = ${k}` })),
    );
    const lost = outcomes.filter(({ error }) => error?.code === 'unavailable').length;
    expect(lost).toBeGreaterThan(5);
    expect(lost).toBeLessThan(35);
    expect(await failure(connection, 'SELECT v FROM t', 'ONE')).toMatchObject({ code: 'unavailable' });
  });

  it('give the same pages however the ring is cut', async () => {
    const script = [TABLE, ...range(0, 90).map((n) => insert(n % 30, n, n))].join(';');
    const whole = await ints((await start(script, { nodes: 1, factor: 1 })).connection, 'SELECT v FROM t');
    const { connection } = await start(script, { nodes: 5, factor: 2 });
    for (const consistency of ['ONE', 'ALL'] as const) {
      expect(await ints(connection, 'SELECT v FROM t', { pageSize: 7, consistency })).toEqual(whole);
    }
  });

  it('get the data of a keyspace whose replication grows', async () => {
    const { simulator, connection } = await start(
      [TABLE, ...range(0, 20).map((k) => insert(k, 0, k))].join(';'),
      { factor: 1 },
    );
    simulator.load(createKeyspace('ks', 3).replace('CREATE', 'ALTER'));
    simulator.setNode(2, { up: false });
    simulator.setNode(3, { up: false });
    expect(await ints(connection, 'SELECT v FROM t')).toHaveLength(20);
  });
});

describe('a node that is down', () => {
  it('makes levels that need it unavailable, and nothing is written', async () => {
    const { connection } = await start(TABLE);
    await connection.rows({ cql: 'UPDATE simulator.nodes SET up = false WHERE node = 3' });
    const unavailable = { code: 'unavailable', consistency: 'ALL', required: 3, alive: 2 };
    expect(await failure(connection, insert(1, 1, 1), 'ALL')).toMatchObject(unavailable);
    expect(await failure(connection, 'SELECT * FROM t WHERE k = 1', 'ALL')).toMatchObject(unavailable);
    expect(await failure(connection, 'TRUNCATE t', 'ONE')).toMatchObject({ code: 'truncate-error' });
    expect(await ints(connection, 'SELECT v FROM t', { consistency: 'QUORUM' })).toEqual([]);
    await connection.rows({ cql: 'UPDATE simulator.nodes SET up = false WHERE node = 2' });
    expect(await failure(connection, `${insert(1, 1, 1)} IF NOT EXISTS`, 'ONE')).toMatchObject({
      code: 'unavailable',
      consistency: 'SERIAL',
    });
  });

  it('is missed by a read of its traces at ALL, but never at ONE', async () => {
    const { simulator, connection } = await start('', { nodes: 2, factor: 2 });
    const cql = 'SELECT * FROM system_traces.sessions WHERE session_id = now()';
    expect(await failure(connection, cql, 'ALL')).toMatchObject({ rows: [] });
    simulator.setNode(2, { up: false });
    expect(await failure(connection, cql, 'ALL')).toMatchObject({ code: 'unavailable', alive: 1 });
    expect(await failure(connection, cql, 'ONE')).toMatchObject({ rows: [] });
  });

  it('catches up from hints, counting each counter update once', async () => {
    const { simulator, connection } = await start(`${TABLE}; CREATE TABLE n (k int PRIMARY KEY, n counter)`);
    const add = 'UPDATE ks.n SET n = n + 2 WHERE k = 1';
    simulator.load(add);
    simulator.setNode(2, { up: false });
    await connection.rows({ cql: insert(1, 1, 7) });
    simulator.load(`${add}; ${add}`);
    simulator.setNode(2, { up: true });
    const second = await only(simulator, 2);
    expect(await ints(second, 'SELECT v FROM ks.t')).toEqual([7]);
    expect(await ints(second, 'SELECT cast(n AS int) FROM ks.n')).toEqual([6]);
  });

  it.each(['SELECT v FROM ks.t WHERE k = 1', 'SELECT v FROM ks.t', 'SELECT v FROM ks.t WHERE v > 0'])(
    'is stale without hints, until a quorum repairs it: %s',
    async (cql) => {
      const { simulator } = await start(
        `${TABLE}; CREATE INDEX ON t (v) USING 'sai'; ${insert(1, 1, 1)}; ${insert(1, 2, 2)}`,
      );
      simulator.setNode(1, { up: false, hints: false });
      simulator.load(`USE ks; DELETE FROM t WHERE k = 1 AND c < 2; ${insert(1, 3, 3)}`);
      simulator.setNode(1, { up: true });
      const connection = await open(simulator);
      expect(await ints(connection, cql)).toEqual([1, 2]);
      expect(await ints(connection, cql, { consistency: 'QUORUM' })).toEqual([2, 3]);
      expect(await ints(connection, cql)).toEqual([2, 3]);
    },
  );

  it('is reconciled with another that missed a different write', async () => {
    const { simulator } = await start(TABLE, { nodes: 2, factor: 2 });
    for (const node of [1, 2]) {
      simulator.setNode(node, { up: false, hints: false });
      simulator.load(`USE ks; ${insert(1, node, node)}`);
      simulator.setNode(node, { up: true });
    }
    const connection = await open(simulator);
    expect(await ints(connection, 'SELECT v FROM ks.t WHERE k = 1')).toEqual([2]);
    expect(await ints(connection, 'SELECT v FROM ks.t WHERE k = 1', ALL)).toEqual([1, 2]);
  });

  it('answers the request that took it down, and then drops its connections', async () => {
    const { simulator } = await start(TABLE);
    const socket = simulator.connect();
    const connection = await Connection.open(socket);
    await connection.rows({ cql: 'UPDATE simulator.nodes SET up = false WHERE node = 1' });
    await vi.waitFor(() => expect(socket.destroyed).toBe(true));
    expect(
      await ints(await open(simulator), 'SELECT node FROM simulator.nodes WHERE up = false ALLOW FILTERING'),
    ).toEqual([1]);
  });
});

describe('a slow node', () => {
  it('times out the levels that need it, though the write stays', async () => {
    const { connection } = await start(TABLE, { timeoutMs: 20 });
    await connection.rows({ cql: 'UPDATE simulator.nodes SET delay_ms = 60000 WHERE node = 3' });
    const counts = { consistency: 'ALL', received: 2, blockFor: 3 };
    expect(await failure(connection, insert(1, 1, 1), 'ALL')).toMatchObject({
      code: 'write-timeout',
      writeType: 'SIMPLE',
      ...counts,
    });
    for (const cql of ['SELECT v FROM t WHERE k = 1', 'SELECT v FROM t']) {
      expect(await failure(connection, cql, 'ALL')).toMatchObject({
        code: 'read-timeout',
        dataPresent: true,
        ...counts,
      });
    }
    expect(await ints(connection, 'SELECT v FROM t WHERE k = 1')).toEqual([1]);
  });

  it('is covered by a speculative read, unless the table forbids that', async () => {
    const { simulator, connection } = await start(`${TABLE}; ${insert(1, 1, 1)}`, { timeoutMs: 20 });
    simulator.setNode(1, { delayMs: 60_000 });
    expect(await ints(connection, 'SELECT v FROM t WHERE k = 1', { consistency: 'QUORUM' })).toEqual([1]);
    simulator.load("ALTER TABLE ks.t WITH speculative_retry = 'NONE'");
    expect(await failure(connection, 'SELECT v FROM t WHERE k = 1', 'QUORUM')).toMatchObject({
      code: 'read-timeout',
    });
  });

  it("shows in the coordinator's gap between request and response", async () => {
    const { simulator, connection } = await start(TABLE);
    simulator.setNode(2, { delayMs: 80 });
    const { traceId } = await connection.run({ cql: 'SELECT * FROM t WHERE k = 1', trace: true, ...ALL });
    const events = await eventsOf(connection, traceId);
    const at = (text: string) =>
      events.find(({ activity }) => activity.startsWith(text))?.elapsed ?? Number.NaN;
    const gap =
      at('READ_RSP message received from /127.0.0.2') - at('Sending READ_REQ message to /127.0.0.2');
    expect(gap).toBeGreaterThanOrEqual(80_000);
    expect(events.find(({ source }) => source === '127.0.0.2')?.elapsed).toBe(0);
  });
});

describe('the control table', () => {
  it.each([
    ['UPDATE simulator.nodes SET up = false WHERE node = 9', 'There is no node 9'],
    ['UPDATE simulator.nodes SET delay_ms = -1 WHERE node = 1', 'must be from 0 to 600000 ms'],
    ['UPDATE simulator.nodes SET up = false WHERE node = 1', 'the last one up'],
    ["UPDATE simulator.nodes SET address = '127.0.0.9' WHERE node = 1", 'only up, delay_ms and hints'],
    ['UPDATE simulator.nodes SET up = null WHERE node = 1', 'only up, delay_ms and hints'],
    ['DELETE FROM simulator.nodes WHERE node = 1', 'nothing can be deleted'],
    ["UPDATE system.local SET rack = 'x' WHERE key = 'local'", 'computes system.local'],
  ])('refuses %s', async (cql, reason) => {
    const { connection } = await start('', { nodes: 1, factor: 1 });
    expect((await connection.run({ cql })).error?.message).toContain(reason);
  });
});

function open(simulator: Simulator) {
  return Connection.open(simulator.connect());
}

/** Takes down every other node, and connects to this one. */
function only(simulator: Simulator, node: number) {
  for (const other of [1, 2, 3]) if (other !== node) simulator.setNode(other, { up: false });
  return open(simulator);
}
