import * as lz4 from 'lz4-napi';
import * as snappy from 'snappy';
import { ProtocolError } from '../protocol-error.ts';
import { decodeSmallLz4, SMALL_LZ4_BYTES } from './small-lz4.ts';

export type Compression = 'lz4' | 'snappy';

/** Neither format can expand more than this, so a greater claim is false and gets no memory. */
const MAX_EXPANSION = 256;

/** The library puts a little-endian length before each block. Cassandra keeps the length elsewhere. */
export function compressLz4Block(bytes: Buffer): Buffer {
  return lz4.compressSync(bytes).subarray(4);
}

export function decompressLz4Block(block: Buffer, length: number, maxBytes: number): Buffer {
  const small = length <= Math.min(SMALL_LZ4_BYTES, maxBytes) ? decodeSmallLz4(block, length) : undefined;
  if (small !== undefined) return small;
  return expand('LZ4', block, length, maxBytes, () => {
    const prefixed = Buffer.allocUnsafe(4 + block.length);
    prefixed.writeUInt32LE(length);
    prefixed.set(block, 4);
    return lz4.uncompressSync(prefixed);
  });
}

/** Before v5, each frame's body is compressed by itself. */
export function compressBody(compression: Compression, body: Buffer): Buffer {
  if (compression === 'snappy') return snappy.compressSync(body);
  const compressed = lz4.compressSync(body);
  compressed.writeUInt32BE(body.length);
  return compressed;
}

export function decompressBody(compression: Compression, body: Buffer, maxBytes: number): Buffer {
  if (compression === 'snappy') {
    return expand('Snappy', body, snappyLength(body), maxBytes, () => snappy.uncompressSync(body));
  }
  if (body.length < 4) throw new ProtocolError('An LZ4 body ends before its length');
  return decompressLz4Block(body.subarray(4), body.readUInt32BE(), maxBytes);
}

function snappyLength(body: Buffer): number {
  let length = 0;
  for (const [index, byte] of body.subarray(0, 5).entries()) {
    length += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) return length;
  }
  throw new ProtocolError('A Snappy body does not start with its length');
}

function expand(
  format: string,
  compressed: Buffer,
  length: number,
  maxBytes: number,
  decompress: () => Buffer | string,
): Buffer {
  if (length > maxBytes) {
    throw new ProtocolError(
      `A body of ${length} bytes, once decompressed, is over the limit of ${maxBytes}`,
      { limit: 'maxDecompressedBytes' },
    );
  }
  if (length === 0) return Buffer.alloc(0);
  let cause = `it does not hold the ${length} bytes that it claims`;
  try {
    const bytes = length <= compressed.length * MAX_EXPANSION ? decompress() : undefined;
    if (Buffer.isBuffer(bytes) && bytes.length === length) return bytes;
  } catch (error) {
    if (error instanceof Error) cause = error.message;
  }
  throw new ProtocolError(`Corrupt ${format} data: ${cause}`);
}
