// Back-pressure, fairness, draining, and what a client sees when its node dies.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DIALECTS, pipedServer, rowOf, settle, streamsOf } from './piped.ts';
import { READ } from './set-up.ts';

const BLOCK = Buffer.alloc(100_000);
const STREAMS = Array.from({ length: 40 }, (_, stream) => stream);
/** Of the 4 MB that each test offers. */
const BOUND = 400_000;

describe.each(DIALECTS.filter(({ compression }) => !compression))('back-pressure on v$version', (dialect) => {
  test('a client that does not read holds up its node, and loses nothing', async () => {
    const { client, node, response } = await pipedServer().connect(dialect);
    client.stopReading();
    let offered = 0;
    for (const stream of STREAMS) offered += node.send(response(stream, rowOf(BLOCK))).length;
    await settle(100);
    expect(offered - node.socket.readableLength).toBeLessThan(BOUND);
    client.readAgain();
    await settle(100);
    expect(streamsOf(client)).toEqual(STREAMS);
  });

  test('a node that does not read holds up its client, and loses nothing', async () => {
    const { client, node, query } = await pipedServer().connect(dialect);
    node.stopReading();
    let offered = 0;
    for (const stream of STREAMS) offered += client.send(query(stream, READ, BLOCK)).length;
    await settle(100);
    expect(offered - client.socket.readableLength).toBeLessThan(BOUND);
    node.readAgain();
    await settle(100);
    expect(streamsOf(node)).toEqual(STREAMS);
  });

  test("the server's own answers stop when the client does not read them, even within one chunk", async () => {
    const { client, request } = await pipedServer().connect(dialect);
    client.stopReading();
    const refused = request(1, { message: { kind: 'auth-response', token: null } });
    client.send(...Array.from({ length: 1000 }, () => refused));
    await settle(1100);
    expect(client.socket.writableLength).toBeLessThan(client.socket.writableHighWaterMark + 1000);
    client.readAgain();
    await settle(1100);
    expect(client.frames).toHaveLength(1000);
  });
});

test('before login, requests are read no faster than they are answered', async () => {
  const { client, node } = pipedServer().arrive();
  const options = Buffer.from('040000000500000000'.repeat(1000), 'hex');
  for (let chunk = 0; chunk < 50; chunk++) client.socket.push(options);
  for (let answered = 0; answered < 50; answered++) {
    await settle(2);
    node.socket.push(Buffer.from('8400000006000000020000', 'hex'));
  }
  await settle();
  expect(client.frames).toHaveLength(50);
  expect(client.socket.readableLength).toBeGreaterThanOrEqual(48 * options.length);
});

test('megabytes that arrive compressed in one chunk do not keep a neighbour waiting', async () => {
  const server = pipedServer();
  const [heavy, neighbour] = [
    await server.connect({ version: 5, compression: 'lz4' }),
    await server.connect(),
  ];
  heavy.client.send(...STREAMS.map((stream) => heavy.query(stream, READ, BLOCK)));
  neighbour.client.send(neighbour.query(1, READ));
  await settle(1);
  expect(neighbour.node.frames).toHaveLength(1);
  expect(heavy.node.frames.length).toBeLessThan(10);
  await settle(100);
  expect(streamsOf(heavy.node)).toEqual(STREAMS);
});

test('a client that stalls with an EXPLAIN running is cut off, and one without is not', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const server = pipedServer({ maxRunningAnalyzes: 1 });
  const [explaining, ordinary] = [await server.connect(), await server.connect()];
  explaining.client.send(explaining.query(1, `EXPLAIN ANALYZE ${READ}`));
  await settle();
  for (const { client, node, response } of [explaining, ordinary]) {
    client.stopReading();
    node.send(response(2, rowOf(BLOCK)));
  }
  await settle();
  vi.advanceTimersByTime(30_000);
  await settle();
  expect([explaining.client.closed, explaining.node.closed, ordinary.client.closed]).toEqual([
    true,
    true,
    false,
  ]);

  const next = await server.connect();
  next.client.send(next.query(1, `EXPLAIN ANALYZE ${READ}`));
  await settle();
  expect([streamsOf(next.node), server.observer.limited.mock.calls]).toEqual([[1], [['stallTimeoutMs']]]);
});

test('when a node dies, a slow client still gets the answers that had arrived, and no invented one', async () => {
  const { client, node, query, response } = await pipedServer().connect();
  client.send(...[1, 2, 3].map((stream) => query(stream, READ)), query(4, `EXPLAIN ${READ}`));
  await settle();
  client.stopReading();
  node.send(response(1, rowOf(BLOCK)), response(2));
  await settle();
  node.socket.destroy();
  await settle();
  client.readAgain();
  await settle();
  expect([streamsOf(client), client.closed, streamsOf(node)]).toEqual([[1, 2], true, [1, 2, 3, 4]]);
});

test('no part of a frame that a client cuts short reaches the node', async () => {
  const { client, node, query } = await pipedServer().connect();
  const whole = client.send(query(1, READ));
  client.socket.push(query(2, READ).bytes.subarray(0, -1));
  client.socket.push(null);
  await settle();
  expect([Buffer.concat(node.chunks), node.closed]).toEqual([whole, true]);
});

describe('draining', () => {
  test('closes an idle connection, and one that has not logged in', async () => {
    const server = pipedServer();
    for (const { client, drain } of [await server.connect(), server.arrive()]) {
      drain();
      expect(client.closed).toBe(true);
    }
  });

  test('refuses new requests unsent, and closes once the answers in flight are taken', async () => {
    const { client, node, drain, query, response } = await pipedServer().connect();
    client.send(query(1, READ));
    await settle();
    drain();
    client.send(query(2, READ));
    await settle();
    client.stopReading();
    node.send(response(1, rowOf(BLOCK)));
    await settle();
    expect(client.closed).toBe(false);
    client.readAgain();
    await settle();
    expect(client.responses).toMatchObject([{ stream: 2, message: { code: 'overloaded' } }, { stream: 1 }]);
    expect([streamsOf(node), client.closed, node.closed]).toEqual([[1], true, true]);
  });

  test('waits for the rest of a cut-up batch, and for its answer', async () => {
    const { client, node, drain, query } = await pipedServer().connect(
      { version: 4 },
      'DataStax Python Driver',
    );
    client.send(query(1, 'EXPLAIN BEGIN BATCH DELETE FROM k.t WHERE p = 1;'));
    await settle();
    drain();
    client.send(query(2, 'DELETE FROM k.t WHERE p = ;'), query(3, 'APPLY BATCH;'));
    await settle();
    expect(client.responses.at(-1)).toMatchObject({ stream: 3, message: { code: 'syntax-error' } });
    expect([node.frames, client.closed]).toEqual([[], true]);
  });
});
