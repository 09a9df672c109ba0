import { decodeSideband } from '@cql-explain/protocol';
import type { SelectReport } from '@cql-explain/report';
import type { ServerOptions } from '@cql-explain/server';
import cassandra from 'cassandra-driver';
import { type Cluster, connect } from './load.ts';

/** Only the build has the engine's thread. */
const BUILT_SERVER = new URL('../../apps/server/dist/index.mjs', import.meta.url);

/** A new server in front of the cluster, which has learnt and cached nothing. */
export interface Explainer {
  readonly client: cassandra.Client;
  explain(statement: string, options?: cassandra.QueryOptions): Promise<SelectReport>;
  close(): Promise<void>;
}

/** For asking one EXPLAIN after another: each still has its own limits, but none is rationed. */
export const UNRATIONED: ServerOptions['engine'] = {
  probesPerSecond: 1e6,
  probeMsPerSecond: 1e6,
  rowsPerSecond: 1e9,
};

export function consistencyOf({ nodes }: Cluster): number {
  return nodes === 1 ? cassandra.types.consistencies.one : cassandra.types.consistencies.quorum;
}

export async function startExplainer(cluster: Cluster, engine?: ServerOptions['engine']): Promise<Explainer> {
  const { startServer }: typeof import('@cql-explain/server') = await import(BUILT_SERVER.href);
  const server = await startServer({
    port: 0,
    upstream: [{ host: '127.0.0.1', port: cluster.port }],
    engine,
  });
  const client = await connect(server.port);
  return {
    client,
    async explain(statement: string, options: cassandra.QueryOptions = {}): Promise<SelectReport> {
      const { info } = await client.execute(statement, [], {
        prepare: false,
        consistency: consistencyOf(cluster),
        ...options,
      });
      return decodeSideband(info.customPayload) as SelectReport;
    },
    async close(): Promise<void> {
      await client.shutdown();
      await server.close();
    },
  };
}

export async function timed<Result>(work: () => Promise<Result>): Promise<{ result: Result; ms: number }> {
  const started = performance.now();
  const result = await work();
  return { result, ms: performance.now() - started };
}
