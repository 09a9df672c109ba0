// The server against a node that misbehaves on cue.
import { decodeSideband, type ResponseMessage } from '@cql-explain/protocol';
import { encodeInet, encodeInt } from '@cql-explain/values/internal';
import { describe, expect, test } from 'vitest';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import { connect } from '../support/cassandra.ts';
import { type Script, scriptedNode, vacatedAddress } from './scripted-node.ts';
import { READ, serve, setUp, stall, waitFor } from './set-up.ts';

function rowsOf(...rows: Buffer[][]): ResponseMessage {
  const columns = (rows[0] ?? []).map(
    () => ({ keyspace: 'k', table: 't', name: 'c', type: { kind: 'blob' } }) as const,
  );
  return { kind: 'rows', columns, rows };
}

describe('the upstream', () => {
  test('that refuses is named to the driver, with the cause', async () => {
    const upstream = await vacatedAddress();
    const { server, faults } = await serve({ upstream: [upstream] });
    const cause = `cannot reach Cassandra at 127.0.0.1:${upstream.port} (connection refused`;
    await expect(connect(server)).rejects.toThrow(cause);
    expect(faults[0]).toContain(cause);
  });

  test('that refuses is passed over for the next', async () => {
    const { server, faults } = await serve({ upstream: [await vacatedAddress(), await scriptedNode()] });
    expect(await (await WireClient.open(server)).rows(READ)).toHaveLength(1);
    expect(faults).toEqual([]);
  });

  test('that is the server itself is refused, not relayed to for ever', async () => {
    const address = await vacatedAddress();
    const { server } = await serve({ port: address.port, upstream: [address] });
    await expect(WireClient.open(server)).rejects.toThrow("this server's own address");
  });

  test('that hangs up during the handshake is named', async () => {
    const node = await scriptedNode(() => void node.connections[0]?.socket.destroy());
    const { server } = await serve({ upstream: [node] });
    await expect(WireClient.open(server)).rejects.toThrow(`${node.port}, but it closed the connection`);
  });

  test('that dies takes its own client with it, and nothing is sent twice', async () => {
    const { node, server, client, upstream } = await setUp(stall().script);
    const other = await WireClient.open(server);
    const pending = client.query(READ);
    await waitFor(() => expect(node.statements).toContain(READ));
    upstream.socket.destroy();
    await expect(pending).rejects.toThrow('closed');
    expect(await other.rows('SELECT p FROM k.t')).toHaveLength(1);
    expect(node.statements).toEqual([READ, 'SELECT p FROM k.t']);
  });

  test('that dies in the middle of a cut-up batch does not make cqlsh reconnect for the rest', async () => {
    const { node, client, upstream } = await setUp(stall().script, { driverName: 'DataStax Python Driver' });
    await client.query('EXPLAIN BEGIN BATCH INSERT INTO k.t (p) VALUES (2);');
    const pending = client.query(READ);
    await waitFor(() => expect(node.statements).toContain(READ));
    upstream.socket.destroy();
    expect((await pending).message).toMatchObject({ code: 'server-error' });
    expect((await client.query('INSERT INTO k.t (p) VALUES (3);')).message).toMatchObject({
      text: expect.stringContaining('Held'),
    });
    messageOf('supported', await client.send({ kind: 'options' }));
    expect((await client.query('APPLY BATCH;')).message).toMatchObject({
      text: expect.stringContaining('lost its connection'),
    });
    await client.closed;
    expect(node.statements).toEqual([READ]);
  });
});

describe('a client', () => {
  test('that leaves stops its EXPLAIN and its upstream connection', async () => {
    const { script, release } = stall();
    const { node, client, upstream, faults } = await setUp(script);
    const pending = client.query(`EXPLAIN ANALYZE ${READ}`).catch(() => 'left');
    await waitFor(() => expect(node.statements).toContain(READ));
    await client.close();
    await waitFor(() => expect(upstream.socket.closed).toBe(true));
    release();
    expect([await pending, node.statements.at(-1), faults]).toEqual(['left', READ, []]);
  });

  test('is answered on its other streams while an EXPLAIN runs', async () => {
    const { script, release } = stall();
    const { client } = await setUp(script);
    const pending = client.query(`EXPLAIN ANALYZE ${READ}`);
    expect(await client.rows('SELECT p FROM k.t')).toHaveLength(1);
    release();
    expect(messageOf('rows', await pending).rows).toHaveLength(1);
  });

  test('does not get the late answer to a request that ANALYZE gave up on', async () => {
    const { script, release } = stall();
    const { client } = await setUp(script);
    const timedOut = await client.query(`EXPLAIN (ANALYZE, TIMEOUT 300ms) ${READ}`, {}, { stream: 7 });
    expect(decodeSideband(timedOut.customPayload)?.complete).toBe(false);
    const next = client.query('SELECT p AS mine FROM k.t', {}, { stream: 7 });
    await client.rows('SELECT p FROM k.t');
    release();
    expect((await next).message).toMatchObject({ columns: [{ name: 'mine' }] });
  });

  test('that uses one stream twice at once is cut off', async () => {
    const { node, client } = await setUp(stall().script);
    void client.query(READ, {}, { stream: 7 }).catch(() => undefined);
    const { message } = await client.query(`EXPLAIN ${READ}`, {}, { stream: 7 });
    expect(message).toMatchObject({ code: 'protocol-error', text: 'Stream 7 is already in use' });
    await client.closed;
    await waitFor(() => expect(node.statements).toEqual([READ]));
  });

  test('that sends a bad body gets an error and carries on', async () => {
    const { client } = await setUp();
    client.socket.write(Buffer.from('04000063070000000400000064', 'hex'));
    expect((await client.answerOn(99)).message).toMatchObject({ code: 'protocol-error' });
    expect(await client.rows(READ)).toHaveLength(1);
  });

  test('that sends too much is told the limit, and ends only its own connection', async () => {
    const { server, client, faults } = await setUp(undefined, { limits: { maxRequestBytes: 2000 } });
    const other = await WireClient.open(server);
    expect((await client.query(READ.padEnd(3000))).message).toMatchObject({
      text: expect.stringContaining('limit of 2000'),
    });
    await client.closed;
    expect([await other.rows(READ), faults]).toEqual([[[encodeInt(1)]], []]);
  });

  test('whose authenticator checks no password is nobody, whatever name it sends', async () => {
    const { client } = await setUp(async (_, { message }) => {
      if (message.kind === 'startup')
        return { kind: 'authenticate', authenticator: 'com.example.CertificateAuthenticator' };
      return message.kind === 'auth-response' ? { kind: 'auth-success', token: null } : undefined;
    });
    expect((await client.query(`EXPLAIN ${READ}`)).message).toMatchObject({ code: 'unauthorized' });
  });
});

test('events about nodes are withheld, and schema events pass', async () => {
  const { client, upstream } = await setUp();
  const other = { kind: 'event', address: '127.0.0.2', port: 9042 } as const;
  const schema = {
    kind: 'event',
    type: 'SCHEMA_CHANGE',
    change: 'CREATED',
    target: 'KEYSPACE',
    keyspace: 'new',
  } as const;
  upstream.push({ ...other, type: 'TOPOLOGY_CHANGE', change: 'NEW_NODE' });
  upstream.push({ ...other, type: 'STATUS_CHANGE', change: 'UP' });
  upstream.push(schema);
  await waitFor(() => expect(client.events).toEqual([schema]));
});

describe('a schema change', () => {
  const [OLD, NEW] = [Buffer.alloc(16, 1), Buffer.alloc(16, 2)];

  function peerCatchingUpAfter(polls: number) {
    const seen = { polls: 0 };
    const script: Script = (cql) => {
      if (cql.includes('system.local')) return rowsOf([NEW]);
      return cql.includes('system.peers')
        ? rowsOf([encodeInet('127.0.0.2'), ++seen.polls > polls ? NEW : OLD])
        : undefined;
    };
    return { seen, script };
  }

  test('is relayed once the nodes agree, prepared or not', async () => {
    const { seen, script } = peerCatchingUpAfter(2);
    const { client } = await setUp(script, { version: 4, compression: 'lz4', schemaAgreementMs: 30_000 });
    const response = await client.execute(await client.prepare('ALTER TABLE k.t ADD a int'));
    expect([response.message.kind, response.warnings, seen.polls]).toEqual(['schema-change', undefined, 3]);
    await client.run('ALTER TABLE k.t ADD b int');
    expect(seen.polls).toBe(4);
  });

  test('waits only so long for a node that is stuck, and only once', async () => {
    const { seen, script } = peerCatchingUpAfter(Number.POSITIVE_INFINITY);
    const { client } = await setUp(script, { schemaAgreementMs: 1000 });
    const first = await client.query('ALTER TABLE k.t ADD a int');
    expect([first.message.kind, first.warnings]).toEqual([
      'schema-change',
      [expect.stringContaining('127.0.0.2')],
    ]);
    seen.polls = 0;
    await client.run('ALTER TABLE k.t ADD b int');
    expect(seen.polls).toBeLessThan(3);
  });
});
