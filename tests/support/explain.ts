import { decodeSideband } from '@cql-explain/protocol';
import type { SelectReport } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import type cassandra from 'cassandra-driver';
import { connect, STOCK, uniqueName } from './cassandra.ts';

export type Backend = 'embedded' | 'stock';

/** Lifts the limits that depend on the clock, so that a busy machine changes no result. */
export const PATIENT_ENGINE = {
  probesPerSecond: 1e6,
  probeMsPerSecond: 1e6,
  rowsPerSecond: 1e9,
  slowProbeMs: 60_000,
  maxProbeMs: 120_000,
  traceWaitMs: 30_000,
  analyzeTimeoutMs: 120_000,
};

/** The server in front of a back end, with a stock driver in a new keyspace. */
export async function startExplaining(backend: Backend, replicationFactor: number, engine = {}) {
  const server = await startServer({
    port: 0,
    engine: { ...PATIENT_ENGINE, ...engine },
    ...(backend === 'stock' && { upstream: [STOCK] }),
  });
  const client = await connect(server);
  const keyspace = uniqueName('explain');
  await client.execute(
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${replicationFactor}}`,
  );
  await client.execute(`USE ${keyspace}`);

  async function explain(cql: string, params: unknown[] = [], options: cassandra.QueryOptions = {}) {
    const result = await client.execute(cql, params, options);
    return { result, report: decodeSideband(result.info.customPayload) as SelectReport };
  }
  async function close() {
    await client.execute(`DROP KEYSPACE ${keyspace}`);
    await client.shutdown();
    await server.close();
  }
  return { server, client, keyspace, explain, close };
}

export type Explaining = Awaited<ReturnType<typeof startExplaining>>;

/** Cassandra builds an index in the background, and fails reads through it until then. */
export async function untilReadable(client: cassandra.Client, cql: string) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await client.execute(cql, [], { consistency: 5 });
    } catch (error) {
      if (attempt === 240) throw error;
      await new Promise((resolve) => setTimeout(resolve, 250));
    }
  }
}
