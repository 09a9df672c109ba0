import type { AddressInfo } from 'node:net';
import { type Address, formatAddress } from './address.ts';
import { checkOptions } from './check-options.ts';
import { admission } from './connection/admission.ts';
import { serveClient } from './connection/serve-client.ts';
import { resolveLimits } from './limits.ts';
import { Listener } from './listener.ts';
import { openExplainer } from './open-explainer.ts';
import { type Monitor, startMonitor } from './operation/monitor.ts';
import { Recorder } from './operation/recorder.ts';
import type { ServerOptions } from './options.ts';
import type { Shared } from './shared.ts';
import { tlsTowardsClients } from './tls/towards-clients.ts';
import { oneNode } from './topology/one-node.ts';
import { SIDECAR } from './topology/sidecar.ts';
import { embeddedCluster } from './upstream/embedded.ts';
import { remoteCluster } from './upstream/remote.ts';

export interface RunningServer extends Address {
  /** Where /health and /metrics are served, if `monitor` was given. */
  readonly monitor: Address | undefined;
  /** Takes no new work, waits up to `drainTimeoutMs` for the answers in flight, and then closes. */
  drain(): Promise<void>;
  /** Ends every connection at once, also during a drain, and saves the model. Embedded data is lost. */
  close(): Promise<void>;
}

/** Longer than Cassandra's longest default timeout for a read or write, and within Kubernetes' 30 s. */
const DRAIN_TIMEOUT_MS = 15_000;

/** Resolves once the server listens. The upstream need not be running yet. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  checkOptions(options);
  const { host = '127.0.0.1', port = 9042, upstream, drainTimeoutMs = DRAIN_TIMEOUT_MS } = options;
  const limits = resolveLimits(options.limits);
  const tls = options.tls && (await tlsTowardsClients(options.tls));
  const recorder = new Recorder(options);
  let listening: AddressInfo | undefined;
  let monitor: Monitor | undefined;
  let draining: Promise<void> | undefined;
  let closing: Promise<void> | undefined;

  const cluster = upstream
    ? await remoteCluster(upstream, options, recorder, () => listening)
    : await embeddedCluster(options);
  const admitted = admission(limits);
  const explainer = await openExplainer(options, admitted.traffic, recorder).catch((error: unknown) =>
    cluster.close().then(() => Promise.reject(error)),
  );
  const shared: Shared = {
    explainer,
    cluster,
    observer: recorder,
    topology: options.sidecar ? SIDECAR : oneNode(options.schemaAgreementMs),
    ...admitted,
  };
  const listener = new Listener(tls, limits, recorder, (socket, arrival) =>
    serveClient(socket, shared, arrival),
  );

  async function release(): Promise<void> {
    // Clients first, or they would be told that the cluster was lost.
    await Promise.all([listener.close(), cluster.close()]);
    await Promise.all([explainer.close(), monitor?.close()]);
  }
  function close(): Promise<void> {
    closing ??= release().then(() => recorder.log('stopped'));
    return closing;
  }
  async function drain(): Promise<void> {
    recorder.draining(listener.connections, drainTimeoutMs);
    const deadline = setTimeout(() => {
      recorder.log('drain-deadline', { connections: listener.connections });
      void listener.close();
    }, drainTimeoutMs);
    await listener.drain();
    clearTimeout(deadline);
    await close();
  }

  try {
    listening = await listener.listen({ host, port });
    const isDraining = (): boolean => draining !== undefined;
    monitor = options.monitor && (await startMonitor(options.monitor, { cluster, recorder, isDraining }));
  } catch (error) {
    await release();
    throw error;
  }
  const address = { host, port: listening.port };
  recorder.log('started', {
    address: formatAddress(address),
    upstream: upstream?.map(formatAddress) ?? ['embedded'],
    sidecar: options.sidecar === true,
    tls: tls !== undefined,
    upstreamTls: options.upstreamTls !== undefined,
    monitor: monitor && formatAddress(monitor.address),
  });
  return {
    ...address,
    monitor: monitor?.address,
    drain(): Promise<void> {
      draining ??= closing ?? drain();
      return draining;
    },
    close,
  };
}
