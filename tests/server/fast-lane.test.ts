// Prepared statements and their results go round the codec. Every rule of the relay must hold for them too.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { LimitOptions } from '../../apps/server/src/limits.ts';
import { Router } from '../../apps/server/src/routing/router.ts';
import { DIALECTS, pipedServer, rowOf, settle, streamsOf } from './piped.ts';
import { READ, setUp, stall } from './set-up.ts';

const CELL = Buffer.from('cell');

describe.each(DIALECTS)('v$version, $compression', (dialect) => {
  async function connect(limits?: LimitOptions) {
    const server = pipedServer(limits);
    const connection = await server.connect(dialect);
    const execute = (stream: number, value = CELL, id = Buffer.alloc(16)) =>
      connection.request(stream, { message: { kind: 'execute', id, consistency: 'ONE', values: [value] } });
    return { ...connection, observer: server.observer, execute };
  }

  test('they are counted, leave in one write, and reach no router', async () => {
    const { client, node, execute, response, observer } = await connect();
    const isOrdinary = vi.spyOn(Router.prototype, 'isOrdinary');
    onTestFinished(() => isOrdinary.mockRestore());
    for (let round = 0; round < 2; round++) {
      const requests = client.send(execute(1), execute(2));
      const results = node.send(response(2, rowOf(CELL)), response(1));
      await settle();
      expect([node.chunks[round], client.chunks[round]]).toEqual([requests, results]);
    }
    expect([observer.relayed.mock.calls.length, isOrdinary.mock.calls.length]).toEqual([4, 0]);
  });

  test('they keep their order among other frames, wherever the bytes are cut', async () => {
    const { client, node, execute, query, response } = await connect();
    const streams = [1, 2, 3, 4];
    const groups = [[execute(1)], [query(2, READ)], [execute(3), execute(4)]];
    const bytes = Buffer.concat(groups.flatMap((frames) => client.codec.write(frames)));
    for (let cut = 1; cut < bytes.length; cut++) {
      client.socket.push(bytes.subarray(0, cut));
      client.socket.push(bytes.subarray(cut));
      await settle(2);
      expect(Buffer.concat(node.chunks.splice(0))).toEqual(bytes);
      node.send(...streams.map((stream) => response(stream)));
      await settle(2);
    }
  });

  test('a value that looks like a frame is not taken for one', async () => {
    const { client, node, execute } = await connect();
    const inner = Buffer.concat(client.codec.write([execute(9)]));
    const outer = Buffer.concat(client.codec.write([execute(1, inner)]));
    const at = Math.max(1, outer.indexOf(inner));
    client.socket.push(outer.subarray(0, at));
    client.socket.push(outer.subarray(at));
    await settle();
    expect(node.chunks).toEqual([outer]);
  });

  test.each([
    ['together', [[1, 1]]],
    ['apart', [[1], [1]]],
  ])('a stream that is used twice, %s, ends the connection', async (_, groups) => {
    const { client, node, execute } = await connect();
    for (const streams of groups) client.send(...streams.map((stream) => execute(stream)));
    await settle();
    expect(client.responses).toMatchObject([{ message: { text: 'Stream 1 is already in use' } }]);
    expect([client.closed, node.frames.length <= 1]).toEqual([true, true]);
  });

  test("the server's own prepared id is not sent on", async () => {
    const { client, node, execute } = await connect();
    client.send(execute(1), execute(2, CELL, Buffer.from('explain:'.padEnd(24))), execute(3));
    await settle();
    expect([streamsOf(node), client.responses]).toMatchObject([
      [1, 3],
      [{ message: { code: 'unprepared' } }],
    ]);
  });

  test("rows that answer the server's own request do not reach the client", async () => {
    const { client, node, query, execute, response } = await connect();
    client.send(execute(1), query(2, `EXPLAIN ${READ}`));
    await settle();
    node.send(response(1), response(2, rowOf(Buffer.from('secret'))));
    await settle();
    expect(streamsOf(client)[0]).toBe(1);
    expect(Buffer.concat(client.frames.map(({ bytes }) => bytes)).includes('secret')).toBe(false);
  });

  test('one whose stream still awaits an answer that ANALYZE gave up on waits for that answer', async () => {
    const { script, release } = stall();
    const { client } = await setUp(script, dialect);
    const { id, resultMetadataId } = await client.prepare('SELECT p AS mine FROM k.t');
    await client.query(`EXPLAIN (ANALYZE, TIMEOUT 100ms) ${READ}`, {}, { stream: 7 });
    const next = client.send({ kind: 'execute', id, resultMetadataId, consistency: 'ONE' }, { stream: 7 });
    await client.rows('SELECT p FROM k.t');
    release();
    expect((await next).message).toMatchObject({ columns: [{ name: 'mine' }] });
  });

  test('a request past the limit of size is refused', async () => {
    const { client, node, execute } = await connect({ maxRequestBytes: 1024 });
    const noise = Buffer.from(Array.from({ length: 2000 }, (_, at) => Math.imul(at ** 3, 0x9e3779b1) >>> 24));
    client.send(execute(1, noise));
    await settle();
    expect([node.frames, client.responses]).toMatchObject([
      [],
      [{ message: { text: expect.stringContaining('maxRequestBytes') } }],
    ]);
  });

  test('a drain refuses new ones, and ends with the last result', async () => {
    const { client, node, execute, response, drain } = await connect();
    client.send(execute(1));
    drain();
    client.send(execute(2));
    await settle();
    expect(client.closed).toBe(false);
    node.send(response(1));
    await settle();
    expect([streamsOf(node), streamsOf(client), client.closed]).toEqual([[1], [2, 1], true]);
  });

  test('a node that does not read holds up its client, and loses nothing', async () => {
    const { client, node, execute } = await connect();
    const streams = Array.from({ length: 3000 }, (_, stream) => stream);
    node.stopReading();
    for (const stream of streams) client.send(execute(stream));
    await settle();
    expect(node.socket.writableLength).toBeLessThan(node.socket.writableHighWaterMark + 100);
    node.readAgain();
    await settle(100);
    expect(streamsOf(node)).toEqual(streams);
  });

  test('megabytes of them in one chunk take turns with other connections', async () => {
    const { client, node, execute } = await connect();
    const streams = Array.from({ length: 40 }, (_, stream) => stream);
    const chunks = streams.map((stream) =>
      Buffer.concat(client.codec.write([execute(stream, Buffer.alloc(1e5))])),
    );
    // A socket gives at most 64 KiB at once, which only compression can turn into more.
    for (const chunk of dialect.compression ? [Buffer.concat(chunks)] : chunks) client.socket.push(chunk);
    await settle(1);
    expect(node.frames.length).toBeLessThan(10);
    await settle(100);
    expect(streamsOf(node)).toEqual(streams);
  });
});
