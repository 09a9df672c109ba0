import type { Socket } from 'node:net';
import { type FrameHeader, ProtocolError } from '@cql-explain/protocol';
import type { Shared } from '../shared.ts';
import { shakeHands } from './handshake.ts';
import { Link } from './link.ts';
import { limitReply, limitText, withLimitName } from './refusals.ts';
import { Relay } from './relay.ts';

interface Arrival {
  readonly loginMsLeft: number;
  /** The server has all the connections that it may, and this one is only to be told so. */
  readonly overLimit: boolean;
}

interface ServedClient {
  /** Takes no new work, and closes once every request in flight has had its answer. */
  drain(): void;
}

/** Cassandra's own default for a message before login. */
const MAX_LOGIN_BYTES = 128 * 1024;
/** Drivers open with one of these, v6 and DSE's among them, and step down when it is refused. */
const OTHER_VERSIONS = new Set([1, 2, 6, 0x41, 0x42]);
/** How long a client past the limit of connections has to speak, and then to hear the refusal. */
const TURN_AWAY_MS = 1000;

/** Takes a client through its handshake and into the relay. A fault ends this connection and no other. */
export function serveClient(socket: Socket, shared: Shared, arrival: Arrival): ServedClient {
  const { limits, observer } = shared;
  // The address that this client dialled, which is not the one listened on where that is a wildcard.
  const host = (socket.localAddress ?? '').replace(/^::ffff:(?=\d+\.)|%.*$/g, '');
  const address = { host, port: socket.localPort ?? 0 };
  const client = new Link(socket, { onFault });
  let relay: Relay | undefined;

  function onFault(error: unknown): void {
    if (error instanceof ProtocolError) {
      const negotiates = relay === undefined && OTHER_VERSIONS.has(error.version ?? 0);
      if (error.limit === undefined && !negotiates) observer.malformed();
      client.refuse(withLimitName(observer, error, relay !== undefined));
    } else {
      observer.defect(error);
    }
    client.close();
  }

  async function admit(): Promise<void> {
    const timer = setTimeout(() => {
      const text = `The login was not complete within the limit of ${limits.loginTimeoutMs} ms`;
      client.refuse(new ProtocolError(limitText(observer, 'loginTimeoutMs', text)));
      client.close();
    }, arrival.loginMsLeft);
    client.whenClosed(() => clearTimeout(timer));
    const login = await shakeHands(client, shared);
    clearTimeout(timer);
    if (login === undefined || client.gone) return client.close();
    const { maxRequestBytes: maxFrameBytes, maxDecompressedBytes } = limits;
    client.codec.setLimits({ maxFrameBytes, maxDecompressedBytes });
    relay = new Relay(client, login, address, shared);
    relay.start();
  }

  client.codec.setLimits({ maxFrameBytes: MAX_LOGIN_BYTES });
  if (arrival.overLimit) turnAway(client, shared);
  else admit().catch(onFault);
  return { drain: (): void => (relay === undefined ? client.close() : relay.drain()) };
}

/** A driver shows an error only if it answers its request, so this waits a moment for one. */
function turnAway(client: Link, { limits, observer }: Shared): void {
  const text = `The server has ${limits.maxConnections} connections, which is the limit`;
  const reply = limitReply(observer, 'maxConnections', 'overloaded', text);
  function answer(request: Pick<FrameHeader, 'version' | 'stream'>): void {
    client.reply(request, reply);
    client.close(TURN_AWAY_MS);
  }
  // A request that came in time, while the server was busy, is read before the immediate.
  const timer = setTimeout(() => setImmediate(answer, { version: 4, stream: 0 }), TURN_AWAY_MS);
  client.whenClosed(() => clearTimeout(timer));
  client.listen(answer);
}
