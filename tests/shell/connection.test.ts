import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { startServer } from '@cql-explain/server';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConfigFile } from '../../apps/cli/src/connection/config-file.ts';
import { ConnectionError, StatementError } from '../../apps/cli/src/connection/index.ts';
import { tlsOptions } from '../../apps/cli/src/connection/tls-options.ts';
import { scriptedNode } from '../server/scripted-node.ts';
import { open, PEERS, peer, SCAN, slowPeer } from './slow-node.ts';
import { certificate, PATIENTLY, sandbox, tlsFront } from './support.ts';

const { file, folder } = sandbox();

describe.each(PEERS)('against %s', (kind) => {
  test('EXPLAIN gives a report, and ANALYZE the first page as well', async () => {
    const connection = await open(await peer(kind), { keyspace: 'k' });
    expect(connection.behindServer).toBe(kind === 'the server');
    expect(await connection.execute(`/* why */ explain (FORMAT XML) ${SCAN}`)).toMatchObject({
      columns: [],
      format: 'xml',
      report: { mode: 'estimated', type: 'full scan' },
    });
    const { rows, report, warnings, traceId } = await connection.execute(
      `EXPLAIN (ANALYZE, TIMEOUT 60s) ${SCAN}`,
      { pageSize: 8 },
    );
    expect([rows.length, warnings, traceId]).toEqual([8, [], undefined]);
    expect(report).toMatchObject({ mode: 'actual', pageSize: 8, rows: { value: 20, exact: true } });
  });

  test('a failed ANALYZE brings its report', async () => {
    const connection = await open(await peer(kind));
    const error = await connection.execute('EXPLAIN ANALYZE SELECT * FROM k.t WHERE p > 1').catch((e) => e);
    expect(error).toBeInstanceOf(StatementError);
    expect(error).toMatchObject({ code: 0x2200, report: { refused: expect.stringContaining('FILTERING') } });
  });

  test('a stopped ANALYZE reads no further page, and the next statement runs in the same keyspace', async () => {
    const slow = await slowPeer(kind);
    const connection = await open(slow, { keyspace: 'k' });
    const stop = new AbortController();
    const onProgress = vi.fn();
    const options = { pageSize: 2, signal: stop.signal, onProgress };
    const outcome = connection.execute(`EXPLAIN (ANALYZE, TIMEOUT 5m) ${SCAN}`, options).catch((e) => e);
    await vi.waitFor(() => expect(slow.pagesAsked()).toBe(3), PATIENTLY);
    stop.abort();
    expect(await outcome).toBe(stop.signal.reason);
    expect(onProgress.mock.lastCall).toEqual(
      kind === 'a node' ? [{ traced: false, pages: 2, rows: 4 }] : undefined,
    );
    // With no socket left, nothing can ask for another page.
    await vi.waitFor(() => expect(slow.node.connections.at(-1)?.socket.closed).toBe(true), PATIENTLY);
    slow.release();
    expect((await connection.explain('EXPLAIN ANALYZE SELECT * FROM t WHERE p = 1')).complete).toBe(true);
    expect(slow.pagesAsked()).toBe(3);
  });

  test('a write whose connection is lost is not sent again', async () => {
    const write = 'INSERT INTO k.t (p) VALUES (99)';
    const lossy = await peer(kind, (cql) => {
      if (cql !== write) return undefined;
      for (const { socket } of lossy.node.connections) socket.destroy();
      return new Promise(() => {});
    });
    const connection = await open(lossy);
    await expect(connection.execute(`EXPLAIN ANALYZE ${write}`)).rejects.toThrow(ConnectionError);
    expect((await connection.execute('SELECT * FROM k.t')).rows).toHaveLength(20);
    expect(lossy.node.statements.filter((cql) => cql === write)).toHaveLength(1);
  });
});

test('a request that is never answered names the flag to raise', async () => {
  const connection = await open(await scriptedNode((cql) => (cql ? new Promise(() => {}) : undefined)), {
    requestTimeoutMs: 20,
  });
  await expect(connection.execute('SELECT * FROM k.t')).rejects.toThrow(/within 0.02 s.*--request-timeout/);
});

test('a keyspace that was dropped meanwhile fails one statement, not all', async () => {
  const { node } = await peer('a node');
  const connection = await open(node, { keyspace: 'k' });
  await connection.execute('DROP KEYSPACE k');
  connection.close();
  await expect(connection.execute('USE system')).rejects.toThrow(/Connected again, but not to the keyspace/);
  await connection.execute('USE system');
  expect(connection.keyspace).toBe('system');
});

test('a node without protocol v5 is spoken to in v4', async () => {
  const node = await scriptedNode((_, { version }) =>
    version === 5 ? { kind: 'error', code: 'protocol-error', text: 'Beta version' } : undefined,
  );
  const report = await (await open(node)).explain('EXPLAIN ANALYZE SELECT * FROM k.t');
  expect(report).toMatchObject({ rows: { value: 1 } });
});

test('a schema change waits until the other nodes have it', async () => {
  let polls = 0;
  const column = (name: string, kind: 'uuid' | 'inet') => ({
    keyspace: 's',
    table: 'p',
    name,
    type: { kind },
  });
  const node = await scriptedNode((cql) =>
    cql.endsWith('FROM system.peers') && ++polls < 3
      ? {
          kind: 'rows',
          columns: [column('schema_version', 'uuid'), column('peer', 'inet')],
          rows: [[Buffer.alloc(16), Buffer.of(127, 0, 0, 2)]],
        }
      : undefined,
  );
  const { warnings } = await (await open(node)).execute('CREATE TABLE k.u (p int PRIMARY KEY)');
  expect([polls, warnings]).toEqual([3, []]);
});

test('logins: none, a wrong one, and the grant that EXPLAIN needs', async () => {
  const server = await startServer({ port: 0, nodes: 1, auth: true });
  onTestFinished(() => server.close());
  const as = (username: string, password: string) =>
    open(server, { username, password: async () => password });
  await expect(open(server)).rejects.toThrow(/asks for a login.* -u/);
  await expect(as('cassandra', 'wrong')).rejects.toThrow(
    /^Cannot log in to 127.0.0.1:\d+: Provided username/,
  );
  const admin = await as('cassandra', 'cassandra');
  await admin.execute("CREATE ROLE ann WITH LOGIN = true AND PASSWORD = 'pässword'");
  const ann = await as('ann', 'pässword');
  await expect(ann.explain('EXPLAIN SELECT * FROM system.local')).rejects.toMatchObject({ code: 0x2100 });
  await admin.execute('GRANT EXECUTE ON EXPLAIN TO ann');
  expect((await ann.explain('EXPLAIN SELECT * FROM system.local')).mode).toBe('estimated');
});

test('a login still works where the other end tired of waiting for the password', async () => {
  const node = await scriptedNode((_, { message }) => {
    if (message.kind === 'startup') return { kind: 'authenticate', authenticator: 'PasswordAuthenticator' };
    return message.kind === 'auth-response' ? { kind: 'auth-success', token: null } : undefined;
  });
  const password = vi.fn(async () => {
    await Promise.all(node.connections.map(({ socket }) => once(socket.end(), 'close')));
    return 'at last';
  });
  expect((await open(node, { username: 'ann', password })).role).toBe('ann');
  expect([node.connections.length, password.mock.calls.length]).toEqual([2, 1]);
});

test.each([
  ['says nothing', () => {}, 50, /no answer within 0.05 s/],
  ['hangs up', (socket: Socket) => socket.end(), 60_000, /does it need --ssl/],
  ['speaks HTTP', (socket: Socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'), 60_000, /not CQL/],
])('a port that %s', async (_, behave, connectTimeoutMs, message) => {
  const server = createServer((socket) => behave(socket.resume().on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  await expect(open({ host: '127.0.0.1', port }, { connectTimeoutMs })).rejects.toThrow(message);
});

test('TLS', async () => {
  const [own, other, client] = [
    await certificate('db'),
    await certificate('other'),
    await certificate('app'),
  ];
  const node = await scriptedNode();
  const front = await tlsFront(node, own);
  const tls = (ssl: string, env = {}) => ({
    tls: tlsOptions(front.host, new ConfigFile('cqlshrc', `[ssl]\n${ssl}`), env, folder),
  });
  file('own.pem', own.cert);
  const trusted = 'certfile = ~/own.pem';
  const der = file('own.cer', Buffer.from(own.cert.replace(/-----.*/g, ''), 'base64'));

  for (const settings of [tls(trusted), tls('', { SSL_CERTFILE: der }), tls('validate = false')]) {
    expect((await (await open(front, settings)).execute('SELECT * FROM k.t')).rows).toHaveLength(1);
  }
  await expect(open(front, tls(''))).rejects.toThrow(/self.signed.*SSL_CERTFILE/);
  await expect(open(front, tls(`certfile = ${file('other.pem', other.cert)}`))).rejects.toThrow(
    /self.signed/,
  );
  await expect(open(front, tls(`${trusted}\ncheck_hostname = true`))).rejects.toThrow(
    /not made out to 127.0.0.1/,
  );
  await expect(open(front)).rejects.toThrow(/does it need --ssl/);
  expect(() => tls(`certfile = ${file('junk.pem', 'junk')}`)).toThrow(/junk.pem holds no certificate/);
  expect(() => tls('certfile = none.pem')).toThrow('Cannot read none.pem: no such file or directory');

  const mutual = await tlsFront(node, { ...own, ca: client.cert, requestCert: true });
  const pair = `usercert = ${file('app.pem', client.cert)}\nuserkey = ${file('app.key', client.key)}`;
  await expect(open(mutual, tls(trusted))).rejects.toThrow(/^Cannot connect/);
  expect((await open(mutual, tls(`${trusted}\n${pair}`))).behindServer).toBe(false);
});
