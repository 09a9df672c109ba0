import type { Address } from '@cql-explain/server';
import { expect } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { connect, type Login, uniqueName } from '../support/cassandra.ts';
import { onNode, type ThreeNodes } from './cluster-under-test.ts';
import { eventually, metricsAt } from './support.ts';

export type Sidecar = Address & { readonly monitor: Address };

/** A connected driver that has prepared the read. */
export interface Reader {
  /** Every node that it knows, as host:port. */
  readonly hosts: readonly string[];
  read(keys: readonly number[]): Promise<void>;
  close(): Promise<void>;
}

export type OpenReader = (contact: Address, cql: string) => Promise<Reader>;

/** Uneven, so that a driver which merely takes turns would not match. */
const KEYS_PER_NODE = [50, 100, 150];
/** A driver may also refresh its schema meanwhile. */
const OTHER_REQUESTS = 25;

export async function startSidecars<Started extends Sidecar>(
  { nodes, sparePort }: ThreeNodes,
  start: (node: Address, port: number) => Promise<Started>,
) {
  const sidecars: Started[] = [];
  for (const node of nodes) sidecars.push(await start(node, sidecars[0]?.port ?? sparePort));
  return sidecars as [Started, Started, Started];
}

export const nodeReader: OpenReader = async (contact, cql) => {
  const driver = await connect(contact);
  await driver.execute(cql, [0], { prepare: true });
  return {
    hosts: driver.hosts.keys(),
    async read(keys) {
      for (const key of keys) await driver.execute(cql, [key], { prepare: true });
    },
    close: () => driver.shutdown(),
  };
};

/** Makes the table, and finds keys that each node owns, by the cluster's own tokens. */
export async function keysByOwner({ nodes, keyspace, run }: ThreeNodes) {
  await run(`CREATE TABLE ${keyspace}.t (k int PRIMARY KEY)`);
  const direct = await connect(nodes[0]);
  const candidates = Array.from({ length: 3000 }, (_, key) => key);
  await eventually(() => expect(direct.metadata.keyspaces).toHaveProperty(keyspace));
  const owners = candidates.map((key) => {
    const bytes = Buffer.alloc(4);
    bytes.writeInt32BE(key);
    return direct.metadata.getReplicas(keyspace, bytes)[0]?.address;
  });
  await direct.shutdown();
  const keys = nodes.map(({ host, port }, index) =>
    candidates.filter((key) => owners[key] === `${host}:${port}`).slice(0, KEYS_PER_NODE[index]),
  );
  expect(keys.map(({ length }) => length)).toEqual(KEYS_PER_NODE);
  return keys;
}

/** Each read must pass through the sidecar of the node that owns its key. One that went past would be missing. */
export async function expectTokenAware(
  sidecars: readonly Sidecar[],
  reader: Reader,
  keys: readonly number[][],
) {
  expect([...reader.hosts].sort()).toEqual(sidecars.map(({ host, port }) => `${host}:${port}`));
  const relayed = () =>
    Promise.all(sidecars.map(async ({ monitor }) => (await metricsAt(monitor)).relayed_requests_total ?? 0));
  const before = await relayed();
  await reader.read(keys.flat().sort((a, b) => a - b));
  const counts = (await relayed()).map((count, index) => count - (before[index] ?? 0));
  for (const [index, owned] of KEYS_PER_NODE.entries()) {
    expect(counts[index], `${counts}`).toBeGreaterThanOrEqual(owned);
    expect(counts[index], `${counts}`).toBeLessThan(owned + OTHER_REQUESTS);
  }
  return { keysOwned: KEYS_PER_NODE, relayed: counts };
}

/** A grant through the first sidecar, and a revoke through the last, count on all three. */
export async function expectSharedGrants(
  { keyspace }: ThreeNodes,
  sidecars: readonly [Sidecar, Sidecar, Sidecar],
) {
  const login: Login = { username: uniqueName('analyst'), password: 'secret' };
  const through = (sidecar: Address, ...cql: string[]) => onNode(sidecar, (client) => client.run(...cql));
  await through(
    sidecars[0],
    `CREATE ROLE ${login.username} WITH PASSWORD = '${login.password}' AND LOGIN = true`,
    `GRANT SELECT ON ${keyspace}.t TO ${login.username}`,
  );
  const clients = await Promise.all(sidecars.map((sidecar) => WireClient.open(sidecar, { login })));
  const verdicts = () =>
    Promise.all(
      clients.map(async (client) => {
        const { message } = await client.query(`EXPLAIN SELECT * FROM ${keyspace}.t WHERE k = 1`);
        return message.kind === 'error' ? message.code : message.kind;
      }),
    );
  try {
    expect(await verdicts()).toEqual(Array(3).fill('unauthorized'));
    await through(sidecars[0], `GRANT EXECUTE ON EXPLAIN TO ${login.username}`);
    expect(await verdicts()).toEqual(Array(3).fill('rows'));
    await through(sidecars[2], `REVOKE EXECUTE ON EXPLAIN FROM ${login.username}`);
    expect(await verdicts()).toEqual(Array(3).fill('unauthorized'));
  } finally {
    await Promise.all(clients.map((client) => client.close()));
    await through(sidecars[0], `DROP ROLE ${login.username}`, 'DROP ROLE IF EXISTS cql_explain');
  }
}
