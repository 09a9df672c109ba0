import { once } from 'node:events';
import { createServer } from 'node:net';
import { ClientCodec, type ProtocolVersion, type RequestMessage, type Response } from '@cql-explain/protocol';
import { createSimulator, ScriptError, type Simulator } from '@cql-explain/simulator';
import { encodeInt } from '@cql-explain/values/internal';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { connect } from '../support/cassandra.ts';
import { ints, start } from './support.ts';

const TABLE = 'CREATE TABLE t (k int PRIMARY KEY, a int, b int); INSERT INTO t (k, a, b) VALUES (1, 2, 3)';
const ONE = { consistency: 'ONE' } as const;
const startup = (extra: [string, string][] = []): RequestMessage => ({
  kind: 'startup',
  options: new Map([['CQL_VERSION', '3.0.0'], ...extra]),
});

/** Sends one request at a time, and keeps the events that arrive. */
function converse(simulator: Simulator, version: ProtocolVersion) {
  const socket = simulator.connect();
  const codec = new ClientCodec();
  const events: Response['message'][] = [];
  socket.on('data', (chunk: Buffer) => {
    codec.push(chunk);
    for (let response = codec.read(); response; response = codec.read()) {
      if (response.stream < 0) events.push(response.message);
      else socket.emit('reply', response.message);
    }
  });
  async function ask(message: RequestMessage): Promise<Response['message']> {
    socket.write(codec.encode({ version, stream: 1, message }));
    return (await once(socket, 'reply'))[0];
  }
  return { socket, ask, events };
}

describe('the protocol', () => {
  it.each([
    [3, 'snappy'],
    [4, 'lz4'],
    [5, 'lz4'],
  ] as const)('v%i with %s', async (version, compression) => {
    const { ask } = converse((await start(TABLE)).simulator, version);
    expect(await ask({ kind: 'query', query: 'USE ks', ...ONE })).toMatchObject({ code: 'protocol-error' });
    expect(await ask(startup([['COMPRESSION', compression]]))).toEqual({ kind: 'ready' });
    const query = `SELECT a FROM ks.t WHERE k = :key AND b = :b ALLOW FILTERING ${' '.repeat(200)}`;
    const answer = await ask({
      kind: 'query',
      query,
      names: ['b', 'key'],
      values: [encodeInt(3), encodeInt(1)],
      ...ONE,
    });
    expect(answer).toMatchObject({ rows: [[encodeInt(2)]] });
  });

  it.each([
    ['EXPLAIN SELECT * FROM t', 'syntax-error'],
    ['SELECT * FROM missing', 'invalid'],
    ['SELECT * FROM t WHERE k = ?', 'invalid'],
    ['USE missing', 'invalid'],
    ['CREATE TABLE t (k int PRIMARY KEY)', 'already-exists'],
    ["CREATE KEYSPACE other WITH replication = {'class': 'Nothing'}", 'config-error'],
  ])('answers %s with %s, and goes on', async (cql, code) => {
    const { connection } = await start(TABLE);
    expect((await connection.run({ cql })).error?.code).toBe(code);
    expect(await ints(connection, 'SELECT a FROM t')).toEqual([2]);
  });

  it('closes only the connection that sends something else', async () => {
    const { simulator, connection } = await start(TABLE);
    const socket = simulator.connect().resume();
    socket.write('GET / HTTP/1.1\r\n\r\n');
    await once(socket, 'close');
    expect(await ints(connection, 'SELECT a FROM t')).toEqual([2]);
  });

  it('holds back the replies of a client that does not read', async () => {
    const { simulator, connection } = await start(TABLE);
    const socket = simulator.connect();
    const codec = new ClientCodec();
    const requests = Array.from({ length: 5000 }, (_, stream) =>
      codec.encode({ version: 4, stream, message: { kind: 'options' } }),
    );
    socket.write(Buffer.concat(requests));
    for (let turn = 0; turn < 20; turn++) await ints(connection, 'SELECT a FROM t');
    expect(socket.readableLength).toBeLessThan(200_000);
    let replies = 0;
    for await (const chunk of socket.end()) {
      for (codec.push(chunk); codec.read(); ) replies++;
    }
    expect(replies).toBe(5000);
  });

  it('tells registered clients of schema and status changes', async () => {
    const { simulator } = await start(TABLE);
    const { ask, events } = converse(simulator, 4);
    await ask(startup());
    await ask({ kind: 'register', events: ['SCHEMA_CHANGE', 'STATUS_CHANGE'] });
    simulator.load('DROP TABLE ks.t');
    simulator.setNode(2, { up: false });
    simulator.setNode(2, { up: true });
    await vi.waitFor(() =>
      expect(events).toMatchObject([
        { change: 'DROPPED', target: 'TABLE', keyspace: 'ks', name: 't' },
        { change: 'DOWN', address: '127.0.0.2' },
        { change: 'UP', address: '127.0.0.2' },
      ]),
    );
  });
});

describe('a prepared statement', () => {
  it('outlives schema changes until its columns change, and then gets new metadata', async () => {
    const { simulator, connection } = await start(TABLE);
    const prepare = { kind: 'prepare', query: 'SELECT * FROM t' } as const;
    const { message: prepared } = await connection.send(prepare);
    if (prepared.kind !== 'prepared') throw new Error('It was not prepared');
    const { id, resultMetadataId } = prepared;
    const execute = async () =>
      (await connection.send({ kind: 'execute', id, resultMetadataId, skipMetadata: true, ...ONE })).message;

    simulator.load('CREATE TABLE ks.other (k int PRIMARY KEY)');
    await connection.rows({ cql: 'USE system' });
    expect(await execute()).toMatchObject({ kind: 'rows', columns: 3 });
    simulator.load('ALTER TABLE ks.t DROP b');
    expect(await execute()).toMatchObject({ code: 'unprepared', id });
    await connection.send({ ...prepare, keyspace: 'ks' });
    expect(await execute()).toMatchObject({
      columns: [{ name: 'k' }, { name: 'a' }],
      newMetadataId: expect.any(Buffer),
    });
  });

  it('runs in a batch beside plain text, and leaves unset columns alone', async () => {
    const { connection } = await start(TABLE);
    const { message } = await connection.send({
      kind: 'prepare',
      query: 'UPDATE t SET a = ?, b = ? WHERE k = 1',
    });
    if (message.kind !== 'prepared') throw new Error('It was not prepared');
    const batch = (statement: string) => {
      const entries = [
        { statement: message.id, values: ['unset', encodeInt(7)] as const },
        { statement, values: [] },
      ];
      return connection.send({ kind: 'batch', type: 'logged', entries, ...ONE });
    };
    expect((await batch('SELECT * FROM t')).message).toMatchObject({ code: 'invalid' });
    await batch('INSERT INTO t (k, a, b) VALUES (2, 0, 0)');
    expect(await ints(connection, 'SELECT a + b FROM t')).toEqual([9, 0]);
  });
});

describe('a stock driver', () => {
  it('reaches every node, and goes on when one is taken down', async () => {
    const { simulator } = await start(TABLE);
    const client = await connect(await simulator.listen(), { keyspace: 'ks' });
    onTestFinished(() => client.shutdown());
    const liveHosts = () => client.hosts.values().filter((host) => host.isUp()).length;
    expect(liveHosts()).toBe(3);
    await client.execute('UPDATE simulator.nodes SET up = false WHERE node = 2');
    await vi.waitFor(() => expect(liveHosts()).toBe(2), 20_000);
    for (let k = 0; k < 6; k++)
      await client.execute('UPDATE t SET a = 0 WHERE k = ?', [k], { prepare: true });
    expect((await client.execute('SELECT k FROM t')).rowLength).toBe(6);
    expect((await client.metadata.getTable('ks', 't')).columns.map(({ name }) => name).sort()).toEqual([
      'a',
      'b',
      'k',
    ]);
  });

  it("is not sent to a node's address where something else listens", async () => {
    const stranger = createServer().listen(0, '127.0.0.2');
    onTestFinished(() => void stranger.close());
    await once(stranger, 'listening');
    const dialled = vi.fn();
    stranger.on('connection', dialled);
    const { simulator } = await start(TABLE);
    const client = await connect(await simulator.listen((stranger.address() as { port: number }).port));
    onTestFinished(() => client.shutdown());
    expect(
      client.hosts
        .keys()
        .map((host) => host.split(':')[0])
        .sort(),
    ).toEqual(['127.0.0.1', '127.0.0.3']);
    expect(dialled).not.toHaveBeenCalled();
  });
});

describe('what is left out is refused by name', () => {
  it.each([
    [
      "CREATE FUNCTION f (x int) CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return x;'",
      'User-defined functions',
    ],
    ["CREATE TRIGGER audit ON t USING 'com.example.Audit'", 'Triggers'],
    ["CREATE CUSTOM INDEX ON t (a) USING 'com.example.Lucene'", 'com.example.Lucene'],
    ['SELECT * FROM system_views.settings', 'system_views'],
  ])('%s', async (cql, name) => {
    const { connection } = await start(TABLE);
    expect((await connection.run({ cql })).error?.message).toContain(name);
  });
});

describe('the API', () => {
  it.each([
    ['USE system;\n  SELECT * FORM local', 2, 12],
    ['USE system;\n\n -- a comment\n  SELECT * FROM missing;', 4, 3],
  ])('says where a script fails: %j', (script, line, column) => {
    expect(() => createSimulator().load(script)).toThrow(
      expect.objectContaining({ constructor: ScriptError, line, column }),
    );
  });

  it('names a wrong option', () => {
    expect(() => createSimulator({ nodes: 0 })).toThrow('nodes must be a whole number from 1 to 16');
    expect(() => createSimulator({ timeoutMs: -1 })).toThrow('timeoutMs');
  });

  it('ends its connections when it closes', async () => {
    const simulator = createSimulator();
    const socket = simulator.connect();
    await simulator.close();
    expect(socket.destroyed).toBe(true);
    expect(() => simulator.connect()).toThrow('closed');
  });
});
