// Clients that go wrong, each on a connection of its own. Each throws unless the server did what it should.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ResponseMessage } from '@cql-explain/protocol';
import { encodeInt } from '@cql-explain/values/internal';
import { Connection, type Dialect, V4, V5_LZ4 } from './connection.ts';
import { query } from './workload.ts';

export const MIB: number = 2 ** 20;
export const V4_LZ4: Dialect = { name: 'v4, LZ4', version: 4, compression: 'lz4' };
export const BUFFERED_BYTES: number = 64 * MIB;
export const LARGE_BYTES: number = MIB / 4;

const ANY = 'SELECT * FROM relay_bench.item WHERE id = ?';
const PATIENCE_MS = 60_000;
const HALF_SENT = Buffer.concat([Buffer.from('040000010700f00000', 'hex'), Buffer.alloc(12 * MIB)]);
const STALL_MS = 5000;

async function expectCutOff(connection: Connection, words: string): Promise<void> {
  const late = sleep(PATIENCE_MS, 'late', { ref: false });
  if ((await Promise.race([connection.closed, late])) === 'late') throw new Error('It was not cut off');
  if (!connection.lastWords.includes(words)) throw new Error(`It was told "${connection.lastWords}"`);
}

function sending(dialect: Dialect, bytes: (connection: Connection) => Buffer, words: string): Misbehaviour {
  return async (port: number): Promise<void> => {
    const connection = await Connection.open(port, dialect);
    connection.socket.write(bytes(connection));
    await expectCutOff(connection, words);
  };
}

function damaged(connection: Connection): Buffer {
  const bytes = connection.encode(query(ANY, encodeInt(1)));
  bytes.writeUInt8(bytes.readUInt8(20) ^ 1, 20);
  return bytes;
}

async function compressedClaim(port: number): Promise<void> {
  const connection = await Connection.open(port, V4_LZ4);
  const answer = await connection.ask(query(ANY, Buffer.alloc(17 * MIB)));
  connection.close();
  if (answer.kind !== 'error' || !answer.text.includes('maxDecompressedBytes'))
    throw new Error('It was not refused');
}

/** Together they send more than the process may hold, let alone its buffers. */
function halfSentFrames(capBytes: number): Misbehaviour {
  return async (port: number): Promise<void> => {
    const connections: Connection[] = [];
    while (connections.length * HALF_SENT.length <= capBytes) {
      const connection = await Connection.open(port, V4);
      connections.push(connection);
      await new Promise((resolve) => connection.socket.write(HALF_SENT, resolve));
      await sleep(50);
    }
    try {
      for (const early of connections.slice(0, connections.length / 2))
        await expectCutOff(early, 'maxBufferedBytes');
    } finally {
      for (const connection of connections) connection.close();
    }
  };
}

/** Asks for twice the server's buffers and reads nothing. Without back-pressure it would be cut off. */
async function stalledReader(port: number): Promise<void> {
  const connection = await Connection.open(port, V4);
  const read = query('SELECT * FROM relay_bench.large WHERE id = 0');
  const answers: Promise<ResponseMessage>[] = [];
  connection.socket.pause();
  while (answers.length * LARGE_BYTES < 2 * BUFFERED_BYTES) {
    answers.push(...Array.from({ length: 8 }, () => connection.ask(read)));
    await sleep(30);
  }
  await sleep(STALL_MS);
  connection.socket.resume();
  const lost = (await Promise.all(answers)).find((answer) => answer.kind === 'error');
  connection.close();
  if (lost !== undefined) throw new Error(`It lost an answer: ${lost.text}`);
}

type Misbehaviour = (port: number) => Promise<void>;

export function misbehaviours(capBytes: number): ReadonlyMap<string, Misbehaviour> {
  return new Map([
    [
      'Bytes that are no frame',
      sending(V4, () => Buffer.concat([Buffer.from('GET '), randomBytes(1000)]), 'protocol version'),
    ],
    ['A damaged segment', sending(V5_LZ4, damaged, 'checksum')],
    [
      'A frame that claims 2 GiB',
      sending(V4, () => Buffer.from('04000001077fffffff', 'hex'), 'maxRequestBytes'),
    ],
    [
      '17 MiB in compressed segments',
      sending(V5_LZ4, (client) => client.encode(query(ANY, Buffer.alloc(17 * MIB))), 'maxRequestBytes'),
    ],
    ['17 MiB in a compressed frame', compressedClaim],
    ['Half-sent frames, more than the cap in all', halfSentFrames(capBytes)],
    ['A reader that stalls on 128 MiB of answers', stalledReader],
  ]);
}
