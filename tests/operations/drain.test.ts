import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ServerOptions } from '@cql-explain/server';
import { expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { scriptedNode } from '../server/scripted-node.ts';
import { eventually, gate, observedServer, temporaryFolder } from './support.ts';

const folder = temporaryFolder();
const SLOW = 'INSERT INTO k.t (p) VALUES (2)';

async function withWriteInFlight(options: ServerOptions) {
  const { open, opened } = gate();
  const node = await scriptedNode((cql) => (cql === SLOW ? opened : undefined));
  const server = await observedServer({ upstream: [node], ...options });
  const busy = await WireClient.open(server);
  await busy.run('EXPLAIN ANALYZE SELECT * FROM k.t');
  const outcome = busy.query(SLOW).then(({ message }) => message.kind, String);
  await eventually(() => expect(node.statements).toContain(SLOW));
  return { node, server, busy, outcome, release: open };
}

test('a drain delivers the answers in flight, and takes no new work', async () => {
  const { node, server, busy, outcome, release } = await withWriteInFlight({ drainTimeoutMs: 600_000 });
  const idle = await WireClient.open(server);
  const notLoggedIn = new WireClient(server);
  await notLoggedIn.send({ kind: 'options' });

  const drained = server.drain();
  await Promise.all([idle.closed, notLoggedIn.closed]);
  expect(await server.health()).toBe('503 draining');
  expect((await busy.query('INSERT INTO k.t (p) VALUES (3)')).message).toMatchObject({ code: 'overloaded' });
  release();
  expect(await outcome).toBe('void');
  await Promise.all([drained, busy.closed]);
  expect(node.statements.at(-1)).toBe(SLOW);
  expect(server.logged('drain-deadline')).toEqual([]);
});

test('a drain ends at its deadline, and still saves the model', async () => {
  const model = join(folder, 'model.json');
  const { server, outcome } = await withWriteInFlight({ drainTimeoutMs: 20, model });
  await server.drain();
  expect(await outcome).toMatch('closed');
  expect(server.logged('drain-deadline')).toMatchObject([{ connections: 1 }]);
  expect(JSON.parse(readFileSync(model, 'utf8')).analyze).toHaveLength(1);
});

test('close ends a drain', async () => {
  const { server, outcome } = await withWriteInFlight({ drainTimeoutMs: 600_000 });
  await Promise.all([server.drain(), server.close()]);
  expect(await outcome).toMatch('closed');
  expect(server.logged('stopped')).toHaveLength(1);
});
