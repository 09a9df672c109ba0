import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installPythonClients } from '../support/cassandra.ts';
import { onNode, stockNodes, type ThreeNodes } from './cluster-under-test.ts';
import { type ServerProcess, serverProcess } from './server-process.ts';
import {
  expectSharedGrants,
  expectTokenAware,
  keysByOwner,
  nodeReader,
  type OpenReader,
  startSidecars,
} from './sidecars-suite.ts';

let cluster: ThreeNodes;
let keys: number[][];
let sidecars: [ServerProcess, ServerProcess, ServerProcess];

beforeAll(async () => {
  cluster = await stockNodes(1);
  keys = await keysByOwner(cluster);
  sidecars = await startSidecars(cluster, ({ host, port: nodePort }, port) =>
    serverProcess('--sidecar', '--host', host, '--port', String(port), '--upstream', `${host}:${nodePort}`),
  );
});

afterAll(async () => {
  await Promise.all(sidecars.map((sidecar) => sidecar.stop('SIGKILL')));
  await cluster.close();
});

/** Unlike the Node driver, it takes each node's port from system.peers_v2. */
const pythonReader: OpenReader = async ({ host, port }, cql) => {
  const args = [join(import.meta.dirname, 'token_aware.py'), host, String(port), cql];
  const python = spawn(join(installPythonClients(), 'python'), args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(python, 'close');
  const lines = createInterface(python.stdout)[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value);
  return {
    hosts: await answer(),
    async read(wanted) {
      python.stdin.write(`${JSON.stringify(wanted)}\n`);
      await answer();
    },
    async close() {
      python.stdin.end();
      await ended;
    },
  };
};

test.each([
  ['Node', nodeReader],
  ['Python', pythonReader],
])("the %s driver sends each read to its owner's sidecar", async (name, open) => {
  const reader = await open(sidecars[0], `SELECT * FROM ${cluster.keyspace}.t WHERE k = ?`);
  const figures = await expectTokenAware(sidecars, reader, keys).finally(() => reader.close());
  console.log(`Sidecars, ${name} driver:`, figures);
});

test('a grant made through one is honoured by the others', () => expectSharedGrants(cluster, sidecars));

test("no table of nodes names a node's own port", async () => {
  for (const sidecar of sidecars) {
    const text = await onNode(sidecar, async (client) => {
      const tables = ['local', 'peers', 'peers_v2'].map((table) =>
        client.rows(`SELECT JSON * FROM system.${table}`),
      );
      return (await Promise.all(tables)).flat(2).join('\n');
    });
    expect(text.match(/(?<="(rpc|native)_port": )\d+/g)).toEqual(Array(3).fill(String(sidecar.port)));
    expect(text).not.toMatch(new RegExp(`: ${cluster.nodes[0].port}\\b`));
  }
});
