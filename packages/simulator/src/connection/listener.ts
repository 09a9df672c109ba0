import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { ListenAddress } from '../api.ts';
import type { Node } from '../cluster/node.ts';
import type { Endpoints } from '../statements/request.ts';

/** Gives each node a socket at its own loopback address, all on one port. */
export class Listener {
  readonly #servers = new Map<Node, Server>();
  readonly #sockets = new Set<Socket>();
  readonly #connect: (node: Node, endpoints: Endpoints) => Duplex;
  #port = 0;

  constructor(connect: (node: Node, endpoints: Endpoints) => Duplex) {
    this.#connect = connect;
  }

  /**
   * Only the first node must get its address. Another that does not, as on a system whose loopback
   * is just 127.0.0.1, is listed without one, and drivers leave it alone.
   */
  async listen(first: Node, others: readonly Node[], port: number): Promise<ListenAddress> {
    this.#port = await this.#bind(first, port);
    await Promise.allSettled(others.map((node) => this.#bind(node, this.#port)));
    return { host: first.address, port: this.#port };
  }

  async close(): Promise<void> {
    const closed = [...this.#servers.values()].map((server) => once(server.close(), 'close'));
    this.#servers.clear();
    for (const socket of this.#sockets) socket.destroy();
    await Promise.all(closed);
  }

  readonly #endpoints: Endpoints = (node) =>
    this.#servers.has(node) ? { address: node.address, port: this.#port } : undefined;

  async #bind(node: Node, port: number): Promise<number> {
    const server = createServer({ noDelay: true }, (socket) => this.#accept(node, socket));
    await once(server.listen(port, node.address), 'listening');
    this.#servers.set(node, server);
    const address = server.address();
    return typeof address === 'object' && address ? address.port : port;
  }

  #accept(node: Node, socket: Socket): void {
    socket.on('error', () => socket.destroy());
    if (!node.state.up) {
      socket.resetAndDestroy();
      return;
    }
    const connection = this.#connect(node, this.#endpoints);
    this.#sockets.add(socket);
    socket.on('close', () => {
      this.#sockets.delete(socket);
      connection.destroy();
    });
    connection.on('close', () => socket.destroySoon());
    socket.pipe(connection).pipe(socket);
  }
}
