import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { decodeRequest, type Frame, FrameCodec, FrameFlag, type RequestMessage } from '@cql-explain/protocol';
import type { Address } from '../support/cassandra.ts';

export interface SeenRequest {
  readonly message: RequestMessage;
  readonly version: number;
  /** What the connection's STARTUP chose. */
  readonly compression: string;
}

export interface Tap extends Address {
  readonly requests: readonly SeenRequest[];
  /** How many frames had the flag of v3 and v4. On v5 the segments could not be read in another format. */
  readonly compressed: { requests: number; responses: number };
  readonly faults: readonly unknown[];
  close(): Promise<void>;
}

/** Relays bytes unchanged, and notes what went by: drivers drop a version or compression without a word. */
export async function openTap(server: Address): Promise<Tap> {
  const requests: SeenRequest[] = [];
  const compressed = { requests: 0, responses: 0 };
  const faults: unknown[] = [];
  const sockets: Socket[] = [];

  const relay = (
    from: Socket,
    to: Socket,
    reader: FrameCodec,
    writer: FrameCodec,
    note: (frame: Frame) => void,
  ) => {
    sockets.push(from.setNoDelay());
    from.on('error', () => to.destroy()).on('end', () => to.end());
    from.on('data', (chunk: Buffer) => {
      to.write(chunk);
      try {
        reader.push(chunk);
        for (let frame = reader.read(); frame; frame = reader.read()) {
          // So the other direction's codec follows the handshake too.
          writer.write([frame]);
          note(frame);
        }
      } catch (fault) {
        faults.push(fault);
      }
    });
  };

  const listener = createServer((client) => {
    const upstream = connect(server.port, server.host);
    const [serverEnd, clientEnd] = [new FrameCodec(), new FrameCodec()];
    let compression = 'none';
    relay(client, upstream, serverEnd, clientEnd, (frame) => {
      const { message } = decodeRequest(serverEnd, frame);
      if (message.kind === 'startup') compression = message.options.get('COMPRESSION') ?? 'none';
      requests.push({ message, version: frame.version, compression });
      if (frame.flags & FrameFlag.compressed) compressed.requests++;
    });
    relay(upstream, client, clientEnd, serverEnd, (frame) => {
      if (frame.flags & FrameFlag.compressed) compressed.responses++;
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');

  return {
    host: '127.0.0.1',
    port: (listener.address() as AddressInfo).port,
    requests,
    compressed,
    faults,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), 'close');
    },
  };
}
