import type { Address } from '@cql-explain/server';
import { createSimulator } from '@cql-explain/simulator';
import { vi } from 'vitest';
import { startNode, stopNode } from '../../scripts/cassandra/cluster.ts';
import { WireClient } from '../protocol/wire-client.ts';
import { connect, STOCK, uniqueName } from '../support/cassandra.ts';

/** Three nodes that ask for a login, and a new keyspace on them. */
export interface ThreeNodes {
  readonly nodes: readonly [Address, Address, Address];
  /** Free on each node's address, or 0. */
  readonly sparePort: number;
  /** Where no other test listens, so that a server finds its port free when it starts again. */
  readonly quietHost: string;
  readonly keyspace: string;
  /** A node that the superuser can log in without. */
  readonly expendable: Address;
  kill(): Promise<void>;
  /** Resolves once every node sees the others again. */
  revive(): Promise<void>;
  /** Runs statements on the first node, and waits until all three have the schema. */
  run(...statements: string[]): Promise<void>;
  close(): Promise<void>;
}

/** Other systems have only the first loopback address, unless the rest were added by hand. */
export const HAS_THREE_ADDRESSES = process.platform === 'linux';

const addressesAt = (port: number) =>
  [1, 2, 3].map((node) => ({ host: `127.0.0.${node}`, port })) as [Address, Address, Address];

export async function onNode<Result>(node: Address, work: (client: WireClient) => Promise<Result>) {
  const client = await WireClient.open(node);
  return work(client).finally(() => client.close());
}

export async function embeddedNodes(replicas: number): Promise<ThreeNodes> {
  const simulator = createSimulator({ auth: true });
  simulator.load(createKeyspace('k', replicas));
  const nodes = addressesAt((await simulator.listen()).port);
  return {
    nodes,
    sparePort: 0,
    quietHost: '127.0.0.20',
    keyspace: 'k',
    expendable: nodes[2],
    kill: async () => simulator.setNode(3, { up: false }),
    revive: async () => simulator.setNode(3, { up: true }),
    run: (...statements) => onNode(nodes[0], (client) => client.run(...statements)),
    close: () => simulator.close(),
  };
}

export async function stockNodes(replicas: number): Promise<ThreeNodes> {
  const nodes = addressesAt(STOCK.port);
  const keyspace = uniqueName('operations');
  await untilAllSeeEachOther(nodes);
  const direct = await connect(STOCK);
  const [holder] = direct.metadata.getReplicas('system_auth', Buffer.from('cassandra'));
  const victim = holder?.address.startsWith('127.0.0.3:') ? 2 : 3;
  async function run(...statements: string[]) {
    for (const statement of statements) await direct.execute(statement);
    await untilAllSeeEachOther(nodes);
  }
  async function revive() {
    await startNode(STOCK.port, victim);
    await untilAllSeeEachOther(nodes);
  }
  await run(createKeyspace(keyspace, replicas));
  return {
    nodes,
    sparePort: STOCK.port + 5,
    quietHost: STOCK.host,
    keyspace,
    expendable: { host: `127.0.0.${victim}`, port: STOCK.port },
    kill: () => stopNode(STOCK.port, victim, 'SIGKILL'),
    revive,
    run,
    async close() {
      await direct.shutdown();
      await revive();
      await onNode(nodes[0], (client) => client.run(`DROP KEYSPACE ${keyspace}`));
      await untilAllSeeEachOther(nodes);
    },
  };
}

function createKeyspace(name: string, replicas: number) {
  return `CREATE KEYSPACE ${name} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${replicas}}`;
}

/** This keyspace has a copy on all three, so a node can read it at ALL only if it sees the others. */
function untilAllSeeEachOther(nodes: readonly Address[]) {
  const schemaOf = (node: Address) =>
    onNode(node, async (client) => {
      await client.rows(
        "SELECT * FROM system_distributed.view_build_status WHERE keyspace_name = 'k' AND view_name = 'v'",
        {
          consistency: 'ALL',
        },
      );
      const [row] = await client.rows('SELECT schema_version FROM system.local');
      return row?.[0]?.toString('hex');
    });
  return vi.waitFor(
    async () => {
      const versions = new Set(await Promise.all(nodes.map(schemaOf)));
      if (versions.size > 1) throw new Error('The nodes do not agree on the schema');
    },
    { timeout: 180_000, interval: 250 },
  );
}
