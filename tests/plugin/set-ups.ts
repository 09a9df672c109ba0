import { type PluginOptions, withExplain } from '@cql-explain/driver-plugin';
import { startServer } from '@cql-explain/server';
import { createSimulator } from '@cql-explain/simulator';
import type cassandra from 'cassandra-driver';
import { type Address, connect, STOCK, uniqueName } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';

/** The simulator alone stands in for stock Cassandra: it knows nothing of EXPLAIN. */
export type SetUp = 'plugin on stock' | 'server on stock' | 'server embedded' | 'plugin on the simulator';

async function listen(setUp: SetUp): Promise<Address & { close(): Promise<void> }> {
  if (setUp === 'plugin on stock') return { ...STOCK, close: async () => {} };
  if (setUp === 'plugin on the simulator') {
    const simulator = createSimulator({ nodes: 1, auth: true });
    return { ...(await simulator.listen()), close: () => simulator.close() };
  }
  const backend = setUp === 'server on stock' ? { upstream: [STOCK] } : { nodes: 1, auth: true };
  return startServer({ port: 0, engine: PATIENT_ENGINE, ...backend });
}

/** A new keyspace with `t`: 10 partitions of 6 rows, a third of them crimson. */
export async function start(setUp: SetUp) {
  const address = await listen(setUp);
  const keyspace = uniqueName('plugin');
  const bare = await connect(address);
  const clients = [bare];
  await bare.execute(
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
  );
  await bare.execute(`USE ${keyspace}`);
  await bare.execute('CREATE TABLE t (p int, c int, colour text, PRIMARY KEY (p, c))');
  const rows = Array.from({ length: 60 }, (_, n) => ({
    query: 'INSERT INTO t (p, c, colour) VALUES (?, ?, ?)',
    params: [Math.floor(n / 6), n % 6, n % 3 === 0 ? 'crimson' : 'teal'],
  }));
  await bare.batch(rows, { prepare: true, logged: false });

  async function open(options: Partial<cassandra.ClientOptions> = {}, plugin: PluginOptions = {}) {
    const client = await connect(address, { keyspace, ...options });
    clients.push(client);
    return withExplain(client, { engine: PATIENT_ENGINE, ...plugin });
  }
  async function close() {
    await bare.execute(`DROP KEYSPACE ${keyspace}`);
    await Promise.all(clients.map((client) => client.shutdown()));
    await address.close();
  }
  return { address, keyspace, bare, client: await open(), open, close };
}

export type Started = Awaited<ReturnType<typeof start>>;
