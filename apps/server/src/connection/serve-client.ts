import type { Socket } from 'node:net';
import { ProtocolError } from '@cql-explain/protocol';
import type { Shared } from '../shared.ts';
import { shakeHands } from './handshake.ts';
import { Link } from './link.ts';
import { Relay } from './relay.ts';

/** Takes a client through its handshake and into the relay. A fault ends this connection and no other. */
export async function serveClient(socket: Socket, shared: Shared): Promise<void> {
  const onFault = (error: unknown): void => {
    if (error instanceof ProtocolError) client.refuse(error);
    else shared.reportError(error);
  };
  const client = new Link(socket, { maxFrameBytes: shared.maxRequestBytes, onFault });
  // The address that this client dialled, which is not the one listened on where that is a wildcard.
  const host = (socket.localAddress ?? '').replace(/^::ffff:(?=\d+\.)|%.*$/g, '');
  const address = { host, port: socket.localPort ?? 0 };
  try {
    const login = await shakeHands(client, shared);
    if (login === undefined) client.close();
    else new Relay(client, login, address, shared).start();
  } catch (error) {
    onFault(error);
    client.close();
  }
}
