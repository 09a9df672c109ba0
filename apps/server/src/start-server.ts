import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { DEFAULT_MAX_REQUEST_BYTES } from '@cql-explain/protocol';
import { embeddedCluster, remoteCluster } from './cluster.ts';
import { serveClient } from './connection/serve-client.ts';
import { openEngine } from './model-file.ts';
import { SchemaAgreement } from './one-node/schema-agreement.ts';
import { type Address, checkOptions, type ServerOptions } from './options.ts';
import { PreparedStatements } from './routing/prepared-statements.ts';
import type { Shared } from './shared.ts';
import { oneNode } from './topology/one-node.ts';

export interface RunningServer extends Address {
  /** Stops listening and ends every connection. Embedded data is lost. */
  close(): Promise<void>;
}

/** Resolves once the server listens. The upstream need not be running yet. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  checkOptions(options);
  const { host = '127.0.0.1', port = 9042 } = options;
  const { engine, stopSaving } = await openEngine(options);
  const shared: Shared = {
    engine,
    cluster: options.upstream
      ? remoteCluster(options.upstream, () => listening)
      : await embeddedCluster(options),
    observer: {
      relayed(): void {},
      answered(): void {},
      login(): void {},
      limited(): void {},
      malformed(): void {},
      upstreamFailed: (error: Error): void => shared.reportError(error),
      defect: (error: unknown): void => shared.reportError(error),
    },
    topology: oneNode(options.schemaAgreementMs ?? 5000),
    prepared: new PreparedStatements(),
    schemaAgreement: new SchemaAgreement(options.schemaAgreementMs ?? 5000),
    maxRequestBytes: options.maxRequestBytes ?? DEFAULT_MAX_REQUEST_BYTES,
    reportError: (error: unknown): void =>
      options.onError?.(error instanceof Error ? error : new Error(String(error))),
  };

  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true, keepAlive: true }, (socket) => {
    clients.add(socket);
    socket.once('close', () => clients.delete(socket));
    void serveClient(socket, shared);
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await Promise.all([shared.cluster.close(), stopSaving()]);
    throw error;
  }
  const listening = server.address() as AddressInfo;
  server.on('error', shared.reportError);

  return {
    host,
    port: listening.port,
    async close(): Promise<void> {
      const stopped = new Promise((resolve) => server.close(resolve));
      for (const socket of clients) socket.destroy();
      await Promise.all([stopped, shared.cluster.close(), stopSaving()]);
    },
  };
}
