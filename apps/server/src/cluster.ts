import { type AddressInfo, connect, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createSimulator } from '@cql-explain/simulator';
import { type Address, formatAddress } from './address.ts';
import type { ServerOptions } from './options.ts';

export interface ClusterConnection {
  readonly socket: Duplex;
  /** For messages: `Cassandra at 10.0.0.1:9042`. */
  readonly name: string;
  /**
   * Throws, in words for the client, if a login here could take on the server's own identity.
   * `authenticator` is the cluster's answer to STARTUP; undefined if it asked for no login.
   */
  vetLogin?(authenticator: string | undefined): void;
}

/** What the server stands in front of. Past this point a real cluster and the embedded one are alike. */
export interface Cluster {
  /** Rejects with an error that names each address and why it failed. */
  connect(): Promise<ClusterConnection>;
  close(): Promise<void>;
}

/** Short enough that a second address is tried inside a driver's own 5 s. */
const CONNECT_TIMEOUT_MS = 3000;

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
    close: (): Promise<void> => simulator.close(),
  };
}

export function remoteCluster(addresses: readonly Address[], ownAddress: () => AddressInfo): Cluster {
  const sockets = new Set<Socket>();
  let order = addresses;
  let closed = false;

  function dial({ host, port }: Address): Promise<Socket> {
    return new Promise((resolve, reject) => {
      const socket = connect({ host, port, noDelay: true, keepAlive: true });
      const timer = setTimeout(
        () => socket.destroy(new Error(`no answer within ${CONNECT_TIMEOUT_MS} ms`)),
        CONNECT_TIMEOUT_MS,
      );
      sockets.add(socket);
      socket.once('error', reject);
      socket.once('close', () => {
        clearTimeout(timer);
        sockets.delete(socket);
        reject(new Error('the server is stopping'));
      });
      socket.once('connect', () => {
        clearTimeout(timer);
        // Cassandra's port is free while it is down, and relaying to ourselves would never end.
        if (leadsTo(socket, ownAddress())) socket.destroy(new Error("that is this server's own address"));
        else resolve(socket);
      });
    });
  }

  return {
    async connect(): Promise<ClusterConnection> {
      const failures: string[] = [];
      for (const address of order) {
        if (closed) break;
        try {
          return { socket: await dial(address), name: `Cassandra at ${formatAddress(address)}` };
        } catch (error) {
          failures.push(`${formatAddress(address)} (${describeFailure(error)})`);
          // Later clients need not wait for the same failure.
          order = [...order.filter((other) => other !== address), address];
        }
      }
      throw new Error(`cql-explain cannot reach Cassandra at ${failures.join(', or at ')}`);
    },
    async close(): Promise<void> {
      closed = true;
      for (const socket of sockets) socket.destroy();
    },
  };
}

function leadsTo({ remoteAddress = '', remotePort, localAddress }: Socket, own: AddressInfo): boolean {
  const isThisHost = remoteAddress === localAddress || remoteAddress.startsWith('127.');
  const onEveryInterface =
    own.address === '::' || (own.address === '0.0.0.0' && !remoteAddress.includes(':'));
  return remotePort === own.port && (remoteAddress === own.address || (onEveryInterface && isThisHost));
}

const FAILURES = new Map([
  ['ECONNREFUSED', 'connection refused'],
  ['ENOTFOUND', 'no such host'],
  ['EHOSTUNREACH', 'no route to the host'],
  ['ENETUNREACH', 'no route to the network'],
]);

function describeFailure(error: unknown): string {
  const { code, message }: Partial<NodeJS.ErrnoException> = error instanceof Error ? error : {};
  const words = FAILURES.get(code ?? '');
  return words === undefined ? message || String(code) : `${words}, ${code}`;
}
