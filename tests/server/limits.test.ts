// Past each limit: an error that names it, and no harm to anyone else.
import { describe, expect, test } from 'vitest';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import { connect } from '../support/cassandra.ts';
import { DIALECTS, type Peer, pipedServer, rowOf, settle, streamsOf } from './piped.ts';
import { READ, serve, setUp, stall, waitFor } from './set-up.ts';

const MIB = 1 << 20;

function refusal(code: string, limit: string) {
  return { message: { code, text: expect.stringMatching(new RegExp(`\\(${limit}\\)$`)) } };
}

function expectCutOff(client: Peer, limit: string) {
  expect([client.responses.at(-1), client.closed]).toMatchObject([refusal('protocol-error', limit), true]);
}

describe('sizes', () => {
  test('a frame is refused at its header', async () => {
    const { client, node } = await pipedServer().connect();
    client.socket.push(Buffer.from('040000090701000001', 'hex'));
    await settle();
    expectCutOff(client, 'maxRequestBytes');
    expect([streamsOf(client), node.chunks, node.closed]).toEqual([[9], [], true]);
  });

  test('a frame before login is held to less', async () => {
    const { client, node } = pipedServer().arrive();
    client.socket.push(Buffer.from('040000090100020001', 'hex'));
    await settle();
    expectCutOff(client, 'maxLoginBytes');
    expect(node.chunks).toEqual([]);
  });

  test.each(DIALECTS.filter(({ compression }) => compression))(
    'what $compression hides on v$version is refused',
    async (dialect) => {
      const { connect, observer } = pipedServer({ maxDecompressedBytes: MIB });
      const { client, node, query } = await connect(dialect);
      client.send(query(1, READ, Buffer.alloc(MIB)));
      await settle();
      expect(client.responses).toMatchObject([refusal('protocol-error', 'maxDecompressedBytes')]);
      expect([node.chunks, client.closed]).toEqual([[], dialect.version === 5]);
      expect(observer.limited.mock.calls).toEqual([['maxDecompressedBytes']]);
    },
  );

  test('a huge EXPLAIN is refused unparsed, as a query, when prepared, and for its values', async () => {
    const { client } = await setUp(undefined, { limits: { maxExplainBytes: 2000, maxExplainTokens: 100 } });
    const wordy = `EXPLAIN ${READ} WHERE p IN (${'1,'.repeat(50)}`;
    const prepared = await client.prepare(`EXPLAIN ${READ} WHERE p = ?`);
    expect([
      await client.query(wordy),
      await client.send({ kind: 'prepare', query: wordy }),
      await client.query(`EXPLAIN ${READ}`.padEnd(2001)),
      await client.execute(prepared, { values: [Buffer.alloc(2000)] }),
    ]).toMatchObject(
      ['Tokens', 'Tokens', 'Bytes', 'Bytes'].map((unit) => refusal('invalid', `maxExplain${unit}`)),
    );
    expect(await client.rows(`${READ} WHERE p IN (${'1,'.repeat(2000)}1)`)).toHaveLength(1);
  });
});

describe('buffers', () => {
  const limits = { maxRequestBytes: MIB, maxBufferedBytes: 2 * MIB };
  const VALUE = Buffer.alloc((0.9 * MIB) | 0);

  test.each([4, 5] as const)(
    'half-sent frames on v%i give way to a client that sends a whole one',
    async (version) => {
      const server = pipedServer(limits);
      const connections = [];
      for (const missing of [1, 1, 0]) {
        const connection = await server.connect({ version });
        const { client, query } = connection;
        const bytes = Buffer.concat(client.codec.write([query(1, READ, VALUE)]));
        client.socket.push(bytes.subarray(0, -1));
        await settle();
        if (missing === 0) client.socket.push(bytes.subarray(-1));
        await settle();
        connections.push(connection);
      }
      expect(connections.map(({ client, node }) => [client.closed, streamsOf(node)])).toEqual([
        [true, []],
        [false, []],
        [false, [1]],
      ]);
      expect(connections[0]?.client.responses).toMatchObject([refusal('protocol-error', 'maxBufferedBytes')]);
    },
  );

  test('unread answers count, and are freed', async () => {
    const server = pipedServer(limits);
    const clients = [];
    for (let count = 0; count < 3; count++) {
      const { client, node, response } = await server.connect();
      client.stopReading();
      node.send(response(1, rowOf(VALUE)));
      await settle();
      clients.push(client);
    }
    expect(clients.map(({ socket }) => socket.destroyed)).toEqual([true, false, false]);
  });

  test.each([
    ['waiting EXPLAINs', `EXPLAIN ${READ}`],
    ['held pieces of batches', 'EXPLAIN BEGIN BATCH DELETE FROM k.t WHERE p = 1'],
  ])('%s count until their client leaves', async (_, cql) => {
    const server = pipedServer(limits);
    async function hold() {
      const { client, query } = await server.connect({ version: 4 }, 'DataStax Python Driver');
      client.send(query(1, `${cql.padEnd(cql.includes('BATCH') ? 0.9 * MIB : 0.225 * MIB)};`));
      await settle();
      return client;
    }
    (await hold()).socket.destroy();
    const [first] = [await hold(), await hold()];
    expect(server.observer.limited).not.toHaveBeenCalled();
    await hold();
    expectCutOff(first, 'maxBufferedBytes');
  });
});

describe('counts', () => {
  test('a driver past the limit of connections is told so, and gets in once another has left', async () => {
    const { server, client } = await setUp(undefined, { limits: { maxConnections: 1 } });
    await expect(connect(server)).rejects.toThrow('(maxConnections)');
    expect(await client.rows(READ)).toHaveLength(1);
    await client.close();
    await waitFor(() => WireClient.open(server));
  });

  test('a client that does not log in is told the time that it had', async () => {
    const { server } = await serve({ nodes: 1, limits: { loginTimeoutMs: 20 } });
    const client = new WireClient(server);
    expect(await client.answerOn(0)).toMatchObject(refusal('protocol-error', 'loginTimeoutMs'));
    await client.closed;
  });

  test('a prepared EXPLAIN past the limit is refused, and other statements are not', async () => {
    const { client } = await setUp(undefined, { limits: { maxPreparedExplains: 1 } });
    const first = await client.prepare(`EXPLAIN ${READ}`);
    expect(await client.send({ kind: 'prepare', query: `EXPLAIN VERBOSE ${READ}` })).toMatchObject(
      refusal('overloaded', 'maxPreparedExplains'),
    );
    for (const cql of [READ, 'SELECT * FROM system.local', `EXPLAIN ${READ}`]) await client.prepare(cql);
    messageOf('rows', await client.execute(first));
  });

  test.each([
    ['maxRunningAnalyzes', 'rows'],
    ['maxRunningExplains', 'error'],
  ])('past %s an ANALYZE is not run, on any connection, until there is room', async (limit, plain) => {
    const { script, release } = stall();
    const { node, server, client } = await setUp(script, { limits: { [limit]: 1 } });
    const other = await WireClient.open(server);
    const write = 'EXPLAIN ANALYZE INSERT INTO k.t (p) VALUES (2)';
    const prepared = await other.prepare(write);
    const running = client.query(`EXPLAIN (ANALYZE, TIMEOUT 1h) ${READ}`);
    await waitFor(() => expect(node.statements).toContain(READ));
    for (const answer of [await other.query(write), await other.execute(prepared)]) {
      expect(answer).toMatchObject(refusal('overloaded', limit));
    }
    expect((await other.query(`EXPLAIN (COSTS OFF) ${READ}`)).message.kind).toBe(plain);
    expect(await other.rows('SELECT p FROM k.t')).toHaveLength(1);
    release();
    await running;
    messageOf('void', await other.query(write));
  });

  test('a connection that is full of EXPLAINs can still read the node tables', async () => {
    const { client, node, query } = await pipedServer().connect();
    client.send(...Array.from({ length: 257 }, (_, stream) => query(stream, `EXPLAIN ${READ}`)));
    client.send(query(300, 'SELECT * FROM system.local'));
    await waitFor(() => expect(streamsOf(node)).toContain(300));
    expect(client.responses).toMatchObject([
      { stream: 256, ...refusal('overloaded', 'maxJobsPerConnection') },
    ]);
  });
});

describe.each(DIALECTS)('malformed bytes on v$version, $compression', (dialect) => {
  test('end at most their own connection, wherever a request is damaged', async () => {
    const server = pipedServer();
    const neighbour = await server.connect(dialect);
    const cql = `EXPLAIN ${READ}`.padEnd(70);
    const { length } = Buffer.concat(neighbour.client.codec.write([neighbour.query(1, cql)]));
    for (let at = 0; at < length; at++) {
      const { client, node, query } = await server.connect(dialect);
      const bytes = Buffer.concat(client.codec.write([query(1, cql)]));
      bytes.writeUInt8(bytes.readUInt8(at) ^ 0xa5, at);
      client.socket.push(bytes);
      await settle();
      // v5's checksums catch every such fault.
      if (dialect.version === 5) expect([client.closed, node.chunks]).toEqual([true, []]);
      if (client.closed) expect(client.responses).toMatchObject([{ message: { code: 'protocol-error' } }]);
    }
    neighbour.client.send(neighbour.query(1, READ));
    await settle();
    expect([streamsOf(neighbour.node), server.observer.defect.mock.calls]).toEqual([[1], []]);
    expect(server.observer.malformed).toHaveBeenCalled();
  });
});

test.each([
  ['a driver that opens with a version too high is not', '420000000500000000', 0],
  ['a browser is', Buffer.from('GET / HTTP/1.1').toString('hex'), 1],
])('%s counted as malformed', async (_, hex, count) => {
  const { arrive, observer } = pipedServer();
  const { client } = arrive();
  client.socket.push(Buffer.from(hex, 'hex'));
  await settle();
  expect(client.responses).toMatchObject([{ message: { code: 'protocol-error' } }]);
  expect(observer.malformed).toHaveBeenCalledTimes(count);
});
