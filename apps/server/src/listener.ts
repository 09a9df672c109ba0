import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createSecureServer, type TLSSocket, type TlsOptions } from 'node:tls';
import { type Address, formatAddress } from './address.ts';
import type { Limits } from './limits.ts';
import type { Recorder } from './operation/recorder.ts';
import { tlsReason } from './tls/pem-files.ts';
import { KEEP_ALIVE_MS } from './upstream/dialler.ts';

type Serve = (
  socket: Socket,
  arrival: { readonly loginMsLeft: number; readonly overLimit: boolean },
) => { drain(): void };

interface Client {
  /** The TLS socket, once there is one. Destroying it destroys the one beneath. */
  socket: Socket;
  readonly overLimit: boolean;
  readonly loginBy: number;
  handshakeTimer?: NodeJS.Timeout;
  served?: ReturnType<Serve>;
}

/** Clients past the limit are let in only to be told so. Beyond this many of them, they are just closed. */
const MAX_OVER_LIMIT = 1024;
const OVER_LIMIT_HANDSHAKE_MS = 5000;

/** Accepts clients. Each counts towards the limits from its first packet, so before its TLS handshake. */
export class Listener {
  readonly #server: Server;
  readonly #limits: Limits;
  readonly #recorder: Recorder;
  readonly #serve: Serve;
  /** By both ends' addresses, which is all that a TLS socket is known to share with the one beneath it. */
  readonly #handshaking = new Map<string, Client>();
  readonly #clients = new Set<Client>();
  #admitted = 0;
  #stopped: Promise<void> | undefined;

  constructor(tls: TlsOptions | undefined, limits: Limits, recorder: Recorder, serve: Serve) {
    this.#limits = limits;
    this.#recorder = recorder;
    this.#serve = serve;
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    // Node's own timeout starts again with every byte, so it is only kept out of the way of ours.
    this.#server = tls
      ? createSecureServer({ ...tls, ...options, handshakeTimeout: 2 * limits.loginTimeoutMs })
          .on('connection', (socket: Socket) => this.#awaitHandshake(this.#accept(socket)))
          .on('secureConnection', (socket) => this.#secured(socket))
          .on('tlsClientError', (error, socket) => this.#handshakeFailed(error, socket))
      : createServer(options, (socket) => this.#start(this.#accept(socket)));
    this.#server.maxConnections = limits.maxConnections + MAX_OVER_LIMIT;
    this.#server.on('drop', () => recorder.limited('maxConnections'));
  }

  get connections(): number {
    return this.#clients.size;
  }

  async listen({ host, port }: Address): Promise<AddressInfo> {
    await once(this.#server.listen(port, host), 'listening');
    this.#server.on('error', (error) => this.#recorder.defect(error));
    return this.#server.address() as AddressInfo;
  }

  /** Takes no new client. Resolves once each has had its answers and is gone. */
  drain(): Promise<void> {
    const stopped = this.#stop();
    for (const { served, socket } of this.#clients) {
      if (served === undefined) socket.destroy();
      else served.drain();
    }
    return stopped;
  }

  close(): Promise<void> {
    const stopped = this.#stop();
    for (const { socket } of this.#clients) socket.destroy();
    return stopped;
  }

  #stop(): Promise<void> {
    this.#stopped ??= new Promise((resolve) => this.#server.close(() => resolve()));
    return this.#stopped;
  }

  #accept(socket: Socket): Client {
    const { maxConnections, loginTimeoutMs } = this.#limits;
    const overLimit = this.#admitted >= maxConnections;
    const client: Client = { socket, overLimit, loginBy: performance.now() + loginTimeoutMs };
    const name = peerOf(socket);
    this.#clients.add(client);
    if (!overLimit) this.#admitted++;
    this.#recorder.clientConnected(name);
    socket.once('close', () => {
      this.#clients.delete(client);
      if (!overLimit) this.#admitted--;
      this.#recorder.clientClosed(name);
    });
    return client;
  }

  #awaitHandshake(client: Client): void {
    const { socket, overLimit } = client;
    const { loginTimeoutMs } = this.#limits;
    const ends = endsOf(socket);
    this.#handshaking.set(ends, client);
    client.handshakeTimer = setTimeout(
      () => {
        this.#recorder.limited(overLimit ? 'maxConnections' : 'loginTimeoutMs');
        socket.destroy();
      },
      overLimit ? Math.min(OVER_LIMIT_HANDSHAKE_MS, loginTimeoutMs) : loginTimeoutMs,
    );
    socket.once('close', () => {
      clearTimeout(client.handshakeTimer);
      if (this.#handshaking.get(ends) === client) this.#handshaking.delete(ends);
    });
  }

  #secured(socket: TLSSocket): void {
    const client = this.#handshaking.get(endsOf(socket));
    if (client === undefined) {
      socket.destroy();
      return;
    }
    clearTimeout(client.handshakeTimer);
    socket.disableRenegotiation();
    client.socket = socket;
    this.#start(client);
  }

  #handshakeFailed(error: NodeJS.ErrnoException, socket: TLSSocket): void {
    const { authorizationError } = socket;
    if (authorizationError)
      this.#recorder.tlsFailed(`the client's certificate is refused: ${authorizationError}`);
    // A load balancer's check connects and hangs up.
    else if (error.code !== 'ECONNRESET') this.#recorder.tlsFailed(tlsReason(error));
    socket.destroy();
  }

  #start(client: Client): void {
    const loginMsLeft = Math.max(0, client.loginBy - performance.now());
    client.served = this.#serve(client.socket, { loginMsLeft, overLimit: client.overLimit });
  }
}

function peerOf({ remoteAddress = '', remotePort = 0 }: Socket): string {
  return formatAddress({ host: remoteAddress, port: remotePort });
}

function endsOf(socket: Socket): string {
  return `${peerOf(socket)} ${socket.localAddress}`;
}
