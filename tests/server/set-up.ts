import { type ServerOptions, startServer } from '@cql-explain/server';
import { assert, onTestFinished, vi } from 'vitest';
import { WireClient, type WireOptions } from '../protocol/wire-client.ts';
import { type Script, scriptedNode } from './scripted-node.ts';

export const READ = 'SELECT * FROM k.t';
export const waitFor = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

export async function serve(options: ServerOptions) {
  const faults: string[] = [];
  const server = await startServer({ port: 0, onError: (error) => faults.push(error.message), ...options });
  onTestFinished(() => server.close());
  return { server, faults };
}

/** A client, logged in through a server to a scripted node. */
export async function setUp(script?: Script, options: ServerOptions & WireOptions = {}) {
  const { version, compression, driverName, login, ...serverOptions } = options;
  const node = await scriptedNode(script);
  const { server, faults } = await serve({
    upstream: [{ host: node.host, port: node.port }],
    ...serverOptions,
  });
  const client = await WireClient.open(server, { version, compression, driverName, login });
  const upstream = node.connections.at(-1);
  assert(upstream);
  return { node, server, faults, client, upstream };
}

/** A script that withholds the answer to `READ` until it is released. */
export function stall() {
  let release = () => {};
  const released = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  const script: Script = (cql) => (cql === READ ? released : undefined);
  return { script, release };
}
