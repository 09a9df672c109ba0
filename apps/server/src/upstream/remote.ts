import type { AddressInfo } from 'node:net';
import type { Address } from '../address.ts';
import type { Cluster, ClusterConnection, UpstreamHealth } from '../cluster.ts';
import type { Observer } from '../observer.ts';
import type { ServerOptions } from '../options.ts';
import { tlsTowardsCluster } from '../tls/towards-cluster.ts';
import { loginObjections } from '../tls/vet-login.ts';
import { Dialler } from './dialler.ts';
import { type OnChange, UpstreamNode } from './upstream-node.ts';

export interface UpstreamObserver extends Pick<Observer, 'upstreamFailed'> {
  upstreamChanged(...change: Parameters<OnChange>): void;
}

/** Short enough that a second address is tried inside a driver's own 5 s. */
const CONNECT_TIMEOUT_MS = 3000;

/** A new connection goes to the first address that answers, and stays there for its whole life. */
export async function remoteCluster(
  addresses: readonly Address[],
  { upstreamTls, connectTimeoutMs = CONNECT_TIMEOUT_MS }: ServerOptions,
  observer: UpstreamObserver,
  ownAddress: () => AddressInfo | undefined,
): Promise<Cluster> {
  const securing = upstreamTls && (await tlsTowardsCluster(upstreamTls));
  const objectionTo =
    upstreamTls?.cert === undefined ? undefined : loginObjections(upstreamTls.authenticators);
  const dialler = new Dialler({ timeoutMs: connectTimeoutMs, securing, ownAddress });
  const nodes = addresses.map(
    (address) => new UpstreamNode(address, dialler, (...change) => observer.upstreamChanged(...change)),
  );
  // With one node there is nothing to choose. But TLS 1.3 refuses a certificate only after the handshake.
  const asksFirst = nodes.length > 1 || securing !== undefined;

  function vetLogin(authenticator: string | undefined): void {
    const objection = objectionTo?.(authenticator);
    if (objection === undefined) return;
    const error = new Error(objection);
    observer.upstreamFailed(error);
    throw error;
  }

  async function connect(): Promise<ClusterConnection> {
    for await (const node of asksFirst ? answering(nodes) : nodes) {
      const socket = await node.dial();
      if (socket === undefined) continue;
      for (const other of nodes) other.retryIfDue();
      return { socket, name: `Cassandra at ${node.name}`, vetLogin };
    }
    const failures = nodes.map(({ name, failure = 'it has only just come back' }) => `${name} (${failure})`);
    const error = new Error(`cql-explain cannot reach Cassandra at ${failures.join(', or at ')}`);
    if (!dialler.closed) observer.upstreamFailed(error);
    throw error;
  }

  return {
    connect,
    check: (): Promise<UpstreamHealth>[] =>
      nodes.map(async (node) => ({ address: node.name, up: await node.answers() })),
    close: async (): Promise<void> => dialler.close(),
  };
}

/** No client waits for a node that is known to be down, unless all the others fail too. */
async function* answering(nodes: readonly UpstreamNode[]): AsyncGenerator<UpstreamNode> {
  const down: UpstreamNode[] = [];
  for (const node of nodes) {
    if (node.failure !== undefined) down.push(node);
    else if (await node.answers()) yield node;
  }
  const revived = await Promise.any(
    down.map(async (node) => ((await node.answers()) ? node : Promise.reject(node.failure))),
  ).catch(() => undefined);
  if (revived !== undefined) yield revived;
}
