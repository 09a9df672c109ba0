// Neither a client that leaves nor a server that closes is a fault of the cluster.
import { describe, expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { scriptedNode } from './scripted-node.ts';
import { READ, serve, waitFor } from './set-up.ts';

const AUTHENTICATE = { kind: 'authenticate', authenticator: 'PasswordAuthenticator' } as const;

/** What the node never answers, and what the client does to get there. */
const WAITS: [string, (client: WireClient) => Promise<unknown>][] = [
  ['options', (client) => client.send({ kind: 'options' })],
  ['startup', (client) => client.startup()],
  ['auth-response', (client) => client.startup().then(() => client.logIn('\0a\0b'))],
  ['query', (client) => client.startup().then(() => client.query(`EXPLAIN ${READ}`))],
  ['system.local', (client) => client.startup().then(() => client.query('SELECT * FROM system.local'))],
  ['schema_version', (client) => client.startup().then(() => client.query('ALTER TABLE k.t ADD a int'))],
];

describe.each(['the client hangs up', 'the client resets', 'the server closes'])('when %s', (how) => {
  test.each(WAITS)('while the node owes an answer to %s, nothing is reported', async (withheld, act) => {
    let reached = false;
    const node = await scriptedNode((cql, { message }) => {
      if (withheld === 'auth-response' && message.kind === 'startup') return AUTHENTICATE;
      if (message.kind !== withheld && !cql.includes(withheld)) return undefined;
      reached = true;
      return new Promise(() => {});
    });
    const { server, faults } = await serve({ upstream: [{ host: node.host, port: node.port }] });
    const client = new WireClient(server);
    const acting = act(client).catch(() => undefined);
    await waitFor(() => expect(reached).toBe(true));

    if (how === 'the server closes') await server.close();
    else if (how === 'the client resets') client.socket.resetAndDestroy();
    else client.socket.end();
    await acting;
    await waitFor(() => expect(node.connections.every(({ socket }) => socket.closed)).toBe(true));
    expect(faults).toEqual([]);
  });
});
