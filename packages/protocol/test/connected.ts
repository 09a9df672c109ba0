import {
  ClientCodec,
  type CodecOptions,
  type Compression,
  type ProtocolVersion,
  ServerCodec,
} from '../src/index.ts';

export interface Dialect {
  version: ProtocolVersion;
  compression?: Compression;
}

/** Every version with every compression that it allows. */
export const DIALECTS: Dialect[] = [
  { version: 3 },
  { version: 3, compression: 'lz4' },
  { version: 3, compression: 'snappy' },
  { version: 4 },
  { version: 4, compression: 'lz4' },
  { version: 4, compression: 'snappy' },
  { version: 5 },
  { version: 5, compression: 'lz4' },
];

/** The two ends of a connection, after its handshake. */
export function connected({ version, compression }: Dialect, limits?: CodecOptions) {
  const client = new ClientCodec();
  const server = new ServerCodec(limits);
  const options = new Map(compression ? [['COMPRESSION', compression]] : []);
  server.push(client.encode({ version, stream: 0, message: { kind: 'startup', options } }));
  server.read();
  client.push(server.encode({ version, stream: 0, message: { kind: 'ready' } }));
  client.read();
  return { client, server };
}
