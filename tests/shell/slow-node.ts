import { startServer } from '@cql-explain/server';
import { onTestFinished } from 'vitest';
import { openConnection } from '../../apps/cli/src/connection/index.ts';
import { type Script, scriptedNode } from '../server/scripted-node.ts';
import type { Address } from '../support/cassandra.ts';

export const SCAN = 'SELECT p FROM t';
export const PEERS = ['a node', 'the server'] as const;

export async function open({ host, port }: Address, more = {}) {
  const timeouts = { connectTimeoutMs: 60_000, requestTimeoutMs: 60_000 };
  const connection = await openConnection({ host, port, ...timeouts, ...more });
  onTestFinished(() => connection.close());
  return connection;
}

/** A node with 20 rows in k.t, or the server in front of one. */
export async function peer(kind: (typeof PEERS)[number], script?: Script) {
  const node = await scriptedNode(script);
  const loader = await open(node);
  for (let p = 2; p <= 20; p++) await loader.execute(`INSERT INTO k.t (p) VALUES (${p})`);
  loader.close();
  if (kind === 'a node') return { node, host: node.host, port: node.port };
  const server = await startServer({ port: 0, upstream: [{ host: node.host, port: node.port }] });
  onTestFinished(() => server.close());
  return { node, host: server.host, port: server.port };
}

/** It holds back the third page of `SCAN` until `release`. */
export async function slowPeer(kind: (typeof PEERS)[number]) {
  let pages = 0;
  let release = () => {};
  const released = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  const slow = await peer(kind, (cql) => (cql === SCAN && ++pages === 3 ? released : undefined));
  return { ...slow, release, pagesAsked: () => pages };
}
