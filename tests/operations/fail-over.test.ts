import { createServer, type Socket } from 'node:net';
import type { Address } from '@cql-explain/server';
import { expect, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { type Script, scriptedNode } from '../server/scripted-node.ts';
import { eventually, forward, listening, observedServer } from './support.ts';

const READ = 'SELECT * FROM k.t';

/** A node that keeps its port while it hangs up on everyone, or says nothing. */
async function unreliableNode(state: 'up' | 'dead' | 'frozen', script?: Script) {
  const inner = await scriptedNode(script);
  const sockets: Socket[] = [];
  const node = { state, sockets, statements: inner.statements };
  const server = createServer((socket) => {
    sockets.push(socket);
    if (node.state === 'up') forward(socket, inner);
    else if (node.state === 'dead') socket.destroy();
  });
  return Object.assign(node, await listening(server));
}

async function read(server: Address) {
  const client = await WireClient.open(server);
  await client.run(READ).finally(() => client.close());
}

test('a dead node is passed over, and is used again once it is back', async () => {
  const [first, second] = [await unreliableNode('dead'), await unreliableNode('up')];
  const server = await observedServer({ upstream: [first, second], connectTimeoutMs: 50_000 });
  await read(server);
  expect([first.statements, second.statements]).toEqual([[], [READ]]);

  const live = await WireClient.open(server);
  first.state = 'up';
  await eventually(async () => {
    await read(server);
    expect(first.statements).toContain(READ);
  });
  await live.run(`${READ} LIMIT 1`);
  expect(second.statements.at(-1)).toBe(`${READ} LIMIT 1`);
  expect(server.log.filter(({ upstream }) => upstream === `127.0.0.1:${first.port}`)).toMatchObject([
    { event: 'upstream-down' },
    { event: 'upstream-up' },
  ]);
});

test('a node that takes connections and never answers is given up on', async () => {
  const [first, second] = [await unreliableNode('frozen'), await unreliableNode('up')];
  const server = await observedServer({ upstream: [first, second], connectTimeoutMs: 300 });
  await eventually(() => read(server));
  expect(server.logged('upstream-down')[0]).toMatchObject({
    upstream: `127.0.0.1:${first.port}`,
    message: 'no answer within 300 ms',
  });
});

test('a write in flight when its node dies is not sent to another', async () => {
  const write = 'INSERT INTO k.t (p) VALUES (2)';
  const first = await unreliableNode('up', (cql) => (cql === write ? new Promise(() => {}) : undefined));
  const second = await unreliableNode('up');
  const server = await observedServer({ upstream: [first, second], connectTimeoutMs: 50_000 });
  const unanswered = expect((await WireClient.open(server)).query(write)).rejects.toThrow('closed');
  await eventually(() => expect(first.statements).toEqual([write]));
  first.state = 'dead';
  for (const socket of first.sockets) socket.destroy();
  await unanswered;
  await eventually(() => read(server));
  expect([first.statements, second.statements]).toEqual([[write], [READ]]);
  expect(await server.health()).toBe('200 ok');
  expect(await server.metrics()).toMatchObject({
    [`upstream_up{upstream="127.0.0.1:${first.port}"}`]: 0,
    [`upstream_up{upstream="127.0.0.1:${second.port}"}`]: 1,
  });
});

test('with every node down clients are told why, and the first one back is used at once', async () => {
  const [first, second] = [await unreliableNode('dead'), await unreliableNode('dead')];
  const server = await observedServer({ upstream: [first, second], connectTimeoutMs: 50_000 });
  await expect(read(server)).rejects.toThrow(new RegExp(`cannot reach .*:${first.port} .*:${second.port} `));
  expect(await server.health()).toBe('503 no-upstream');
  [first.state, second.state] = ['frozen', 'up'];
  await read(server);
  expect(await server.health()).toBe('200 ok');
});
