import { type AddressInfo, connect, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { ClientCodec } from '@cql-explain/protocol';
import type { Address } from '../address.ts';
import { tlsReason } from '../tls/pem-files.ts';
import type { Securing } from '../tls/towards-cluster.ts';

export interface DialOptions {
  readonly timeoutMs: number;
  readonly securing: Securing | undefined;
  ownAddress(): AddressInfo | undefined;
}

/** Without it, the system would take hours to notice a peer whose machine has gone. */
export const KEEP_ALIVE_MS = 30_000;
const MAX_SUPPORTED_BYTES = 64 * 1024;

/** Opens sockets to the cluster, and ends those that are left when the server stops. */
export class Dialler {
  readonly #options: DialOptions;
  readonly #sockets = new Set<Socket>();
  #closed = false;

  constructor(options: DialOptions) {
    this.#options = options;
  }

  get closed(): boolean {
    return this.#closed;
  }

  dial(address: Address): Promise<Socket> {
    return this.#open(address, (socket, resolve) => resolve(socket));
  }

  /** Resolves if the node answers OPTIONS. The system accepts connections even for a node that is frozen. */
  async ping(address: Address): Promise<void> {
    const answered = await this.#open(address, (socket, resolve) => {
      const codec = new ClientCodec({ maxFrameBytes: MAX_SUPPORTED_BYTES });
      socket.on('data', (chunk: Buffer) => {
        try {
          codec.push(chunk);
          if (codec.read() !== undefined) resolve(socket);
        } catch {
          socket.destroy(new Error('its answer is not in the native protocol'));
        }
      });
      socket.write(codec.encode({ version: 4, stream: 0, message: { kind: 'options' } }));
    });
    answered.destroySoon();
  }

  close(): void {
    this.#closed = true;
    for (const socket of this.#sockets) socket.destroy(new Error(STOPPING));
  }

  /** One deadline covers the name's look-up, the connection, TLS, and `onOpen` until it resolves. */
  #open(
    { host, port }: Address,
    onOpen: (socket: Socket, resolve: (socket: Socket) => void) => void,
  ): Promise<Socket> {
    if (this.#closed) return Promise.reject(new Error(STOPPING));
    const { timeoutMs, securing, ownAddress } = this.#options;
    const socket = securing ? connectSecurely({ host, port, ...securing(host) }) : connect({ host, port });
    const timer = setTimeout(() => socket.destroy(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
    this.#sockets.add(socket);
    return new Promise<Socket>((resolve, reject) => {
      socket.on('error', (cause) => reject(new Error(describeFailure(cause), { cause })));
      socket.once('close', () => {
        this.#sockets.delete(socket);
        const hint = securing ? 'a client certificate' : 'TLS';
        reject(new Error(`it closed the connection without an answer; it may require ${hint}`));
      });
      socket.once(securing ? 'secureConnect' : 'connect', () => {
        // Cassandra's port is free while it is down, and relaying to ourselves would never end.
        if (leadsTo(socket, ownAddress())) socket.destroy(new Error("that is this server's own address"));
        else onOpen(socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS), resolve);
      });
    }).finally(() => clearTimeout(timer));
  }
}

const STOPPING = 'the server is stopping';

function leadsTo(
  { remoteAddress = '', remotePort, localAddress }: Socket,
  own: AddressInfo | undefined,
): boolean {
  if (own === undefined || remotePort !== own.port) return false;
  const isThisHost = remoteAddress === localAddress || remoteAddress.startsWith('127.');
  const onEveryInterface =
    own.address === '::' || (own.address === '0.0.0.0' && !remoteAddress.includes(':'));
  return remoteAddress === own.address || (onEveryInterface && isThisHost);
}

const UNTRUSTED = 'its certificate is not signed by an authority in upstreamTls.ca';
const FAILURES = new Map([
  ['ECONNREFUSED', 'connection refused'],
  ['ENOTFOUND', 'no such host'],
  ['EHOSTUNREACH', 'no route to the host'],
  ['ENETUNREACH', 'no route to the network'],
  ['ERR_SSL_WRONG_VERSION_NUMBER', 'it does not answer in TLS'],
  ['DEPTH_ZERO_SELF_SIGNED_CERT', UNTRUSTED],
  ['SELF_SIGNED_CERT_IN_CHAIN', UNTRUSTED],
  ['UNABLE_TO_VERIFY_LEAF_SIGNATURE', UNTRUSTED],
  ['UNABLE_TO_GET_ISSUER_CERT_LOCALLY', UNTRUSTED],
]);

function describeFailure(error: NodeJS.ErrnoException): string {
  const words = FAILURES.get(error.code ?? '');
  return words === undefined ? tlsReason(error) || String(error.code) : `${words}, ${error.code}`;
}
