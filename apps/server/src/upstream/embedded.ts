import { createSimulator } from '@cql-explain/simulator';
import type { Cluster, ClusterConnection, UpstreamHealth } from '../cluster.ts';
import type { ServerOptions } from '../options.ts';

export async function embeddedCluster({ nodes, auth, init }: ServerOptions): Promise<Cluster> {
  const simulator = createSimulator({ nodes, auth });
  try {
    if (init !== undefined) simulator.load(init);
  } catch (error) {
    await simulator.close();
    throw error;
  }
  return {
    connect: async (): Promise<ClusterConnection> => ({
      socket: simulator.connect(),
      name: 'the embedded cluster',
    }),
    check: (): Promise<UpstreamHealth>[] => [Promise.resolve({ address: 'embedded', up: true })],
    close: (): Promise<void> => simulator.close(),
  };
}
