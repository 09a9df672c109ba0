import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect as connectPlainly } from 'node:net';
import { join } from 'node:path';
import { type ConnectionOptions, connect as connectSecurely, createServer, type TlsOptions } from 'node:tls';
import { ClientCodec } from '@cql-explain/protocol';
import { type Address, type ServerOptions, startServer } from '@cql-explain/server';
import { describe, expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { type Script, scriptedNode } from '../server/scripted-node.ts';
import { connect } from '../support/cassandra.ts';
import { certificate } from './certificates.ts';
import { eventually, forward, listening, observedServer, temporaryFolder } from './support.ts';

const folder = temporaryFolder();
const authority = await certificate(folder, 'authority');
const otherAuthority = await certificate(folder, 'other-authority');
const local = await certificate(folder, 'local', authority, '127.0.0.1');
const named = await certificate(folder, 'named', authority, 'db.test');
const client = await certificate(folder, 'client', authority);
const stranger = await certificate(folder, 'stranger', otherAuthority, '127.0.0.1');
const ca = authority.files.cert;

function file(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function planOver(server: Address, ssl: ConnectionOptions = {}) {
  const driver = await connect(server, {
    sslOptions: { ca: authority.pem.cert, rejectUnauthorized: true, ...ssl },
  });
  const { rows } = await driver.execute('EXPLAIN SELECT * FROM k.t').finally(() => driver.shutdown());
  return rows.map((row) => row['QUERY PLAN']).join('\n');
}

/** The answer to STARTUP, or undefined if the server hangs up first. */
async function greet({ host, port }: Address, ssl: ConnectionOptions = {}) {
  const codec = new ClientCodec();
  const socket = connectSecurely({ host, port, ca: authority.pem.cert, ...ssl });
  const options = new Map([['CQL_VERSION', '3.0.0']]);
  socket.write(codec.encode({ version: 4, stream: 0, message: { kind: 'startup', options } }));
  try {
    for await (const chunk of socket) {
      codec.push(chunk);
      const response = codec.read();
      if (response) return response.message;
    }
  } catch {
    // An alert or a reset is a way to hang up.
  }
  return undefined;
}

describe('towards clients', () => {
  const serve = async (options: ServerOptions) =>
    observedServer({ upstream: [await scriptedNode()], tls: local.files, ...options });

  test('a driver is served over TLS, and not without it', async () => {
    const server = await serve({});
    expect(await planOver(server)).toContain('full scan');
    await expect(WireClient.open(server)).rejects.toThrow('closed');
    await eventually(async () =>
      expect(await server.metrics()).toMatchObject({ tls_failures_total: 1, connections: 0 }),
    );
  });

  test('with clientCa, only a certificate of that authority gets as far as the cluster', async () => {
    const node = await scriptedNode();
    const server = await serve({ upstream: [node], tls: { ...local.files, clientCa: ca } });
    expect(await greet(server)).toBeUndefined();
    expect(await greet(server, stranger.pem)).toBeUndefined();
    expect(node.connections).toEqual([]);
    expect(await planOver(server, client.pem)).toContain('full scan');
    expect(JSON.stringify(server.logged('tls-failed'))).toMatch(
      /did not return a certificate.*certificate is refused/,
    );
  });

  test('a handshake that never ends is cut at the time to log in', async () => {
    const server = await serve({ limits: { loginTimeoutMs: 50 } });
    await once(connectPlainly(server.port, server.host).resume(), 'close');
    expect(server.logged('limit-reached')).toMatchObject([{ limit: 'loginTimeoutMs' }]);
  });

  test('a handshake takes a place among the connections, and gives it back', async () => {
    const server = await serve({ limits: { maxConnections: 2, loginTimeoutMs: 600_000 } });
    const silent = [1, 2].map(() => connectPlainly(server.port, server.host));
    await eventually(async () => expect(await server.metrics()).toMatchObject({ connections: 2 }));
    // A client past the limit has only a moment in which to be told.
    await eventually(async () =>
      expect(await greet(server)).toMatchObject({ text: expect.stringContaining('maxConnections') }),
    );
    for (const socket of silent) socket.destroy();
    await eventually(async () => expect(await server.metrics()).toMatchObject({ connections: 0 }));
    expect(await greet(server)).toEqual({ kind: 'ready' });
  });

  const encrypted = file(
    'encrypted.key',
    createPrivateKey(local.pem.key).export({
      type: 'pkcs8',
      format: 'pem',
      cipher: 'aes-128-cbc',
      passphrase: '0123',
    }),
  );

  test('an encrypted key and a certificate saved as UTF-16 are read', async () => {
    const cert = file('wide.pem', Buffer.from(`\uFEFF${local.pem.cert.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await planOver(await serve({ tls: { cert, key: encrypted, passphrase: '0123' } }))).toContain(
      'full scan',
    );
  });

  test.each([
    [{ cert: join(folder, 'missing.pem') }, /^tls\.cert: cannot read .*missing\.pem: no such file/],
    [{ cert: local.files.key }, /^tls\.cert: .* holds no certificate in PEM/],
    [{ key: local.files.cert }, /^tls\.key: .* holds no private key in PEM/],
    [{ key: client.files.key }, /^tls\.key: cannot use .*: key values mismatch/],
    [{ key: encrypted }, /tls\.passphrase is missing or wrong/],
    [{ clientCa: file('empty.pem', '') }, /^tls\.clientCa: .* holds no certificate/],
    [{ clientCa: file('cut.pem', authority.pem.cert.replace(/\n.*/, '')) }, /damaged certificate/],
  ])('a wrong file stops the start: %#', async (files, message) => {
    await expect(startServer({ port: 0, tls: { ...local.files, ...files } })).rejects.toThrow(message);
  });
});

describe('towards the cluster', () => {
  async function serve(nodeTls: TlsOptions, upstreamTls: ServerOptions['upstreamTls'], script?: Script) {
    const node = await scriptedNode(script);
    const secured = await listening(createServer(nodeTls, (socket) => forward(socket, node)));
    return observedServer({ upstream: [secured], upstreamTls });
  }
  async function read(server: Address) {
    const wire = await WireClient.open(server);
    return wire.rows('SELECT * FROM k.t').finally(() => wire.close());
  }
  const mutual = { ...local.pem, ca: authority.pem.cert, requestCert: true };
  const withCertificate = { ca, ...client.files };

  test.each([
    ['its address', local.pem, { ca }],
    ['serverName', named.pem, { ca, serverName: 'db.test' }],
    ['any name, if asked', named.pem, { ca, verifyName: false }],
    ['both ways', mutual, { ...withCertificate, authenticators: ['AllowAllAuthenticator'] }],
  ])('a node is verified by %s', async (_, nodeTls, upstreamTls) => {
    expect(await read(await serve(nodeTls, upstreamTls))).toHaveLength(1);
  });

  test.each([
    ['another name', named.pem, { ca }, /does not match certificate's altnames/],
    ['another serverName', local.pem, { ca, serverName: 'db.test' }, /does not match/],
    ['another authority', stranger.pem, { ca }, /not signed by an authority in upstreamTls\.ca/],
    ['another authority, whatever the name', stranger.pem, { ca, verifyName: false }, /not signed by/],
    ['a private authority that was not named', local.pem, {}, /not signed by/],
    ['a need for our certificate', mutual, { ca }, /certificate|ECONNRESET|EPIPE/],
  ])('a node with %s is not used', async (_, nodeTls, upstreamTls, reason) => {
    const server = await serve(nodeTls, upstreamTls);
    await expect(read(server)).rejects.toThrow(reason);
    expect(await server.health()).toBe('503 no-upstream');
  });

  /** A cluster that accepts any password, as one does that has taken the certificate for the login. */
  function acceptingAnyone(authenticator: string | undefined, seen: string[]): Script {
    return (_, { message }) => {
      if (message.kind !== 'options') seen.push(message.kind);
      if (message.kind === 'auth-response') return { kind: 'auth-success', token: null };
      return message.kind === 'startup' && authenticator
        ? { kind: 'authenticate', authenticator }
        : undefined;
    };
  }

  test.each([
    ['org.apache.cassandra.auth.MutualTlsAuthenticator', /would log every client in as the server/],
    ['org.apache.cassandra.auth.MutualTlsWithPasswordFallbackAuthenticator', /every client in as the server/],
    ['com.example.PasswordAuthenticator', /add com\.example\.PasswordAuthenticator to upstreamTls/],
    [undefined, /asks for no login.*add AllowAllAuthenticator/],
  ])("no client gains the server's identity under %s", async (authenticator, refusal) => {
    const seen: string[] = [];
    const wire = new WireClient(await serve(mutual, withCertificate, acceptingAnyone(authenticator, seen)));
    // A client need not wait to be asked.
    const [answer] = await Promise.all([
      wire.startup(),
      wire.logIn('\0cassandra\0wrong').catch(() => undefined),
      wire.query('SELECT * FROM k.t').catch(() => undefined),
      wire.closed,
    ]);
    expect(answer.message).toMatchObject({ kind: 'error', text: expect.stringMatching(refusal) });
    expect(seen).toEqual(['startup']);
  });

  test('a password login passes beside the certificate', async () => {
    const seen: string[] = [];
    const script = acceptingAnyone('org.apache.cassandra.auth.PasswordAuthenticator', seen);
    await WireClient.open(await serve(mutual, withCertificate, script));
    expect(seen).toEqual(['startup', 'auth-response']);
  });
});
