import { crc32 } from 'node:zlib';
import type { ByteQueue } from '../bytes/byte-queue.ts';
import { ProtocolError } from '../protocol-error.ts';
import { compressLz4Block, decompressLz4Block } from './compression.ts';

/** After its handshake, v5 wraps frames in checksummed segments. */
export interface Segment {
  readonly payload: Buffer;
  /** Whole frames, as opposed to one part of a large frame. */
  readonly selfContained: boolean;
}

export interface ReceivedSegment extends Segment {
  /** As it travelled: header, stored payload and checksums. */
  readonly bytes: Buffer;
}

/** A header is little-endian: the payload's length, with LZ4 its original length, then one flag. */
const LENGTH_RANGE = 2 ** 17;
export const MAX_SEGMENT_PAYLOAD: number = LENGTH_RANGE - 1;
const CRC24_BYTES = 3;
const CRC32_BYTES = 4;
const CRC32_SEED = crc32(Buffer.from([0xfa, 0x2d, 0x55, 0xca]));

function fieldBytes(lz4: boolean): number {
  return lz4 ? 5 : 3;
}

const CRC24_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x800000 ? (crc << 1) ^ 0x1974f0b : crc << 1;
  return crc;
});

function crc24(bytes: Buffer, count: number): number {
  let crc = 0x875060;
  for (let index = 0; index < count; index++) {
    crc = ((crc << 8) & 0xffffff) ^ (CRC24_TABLE[(crc >> 16) ^ (bytes[index] ?? 0)] ?? 0);
  }
  return crc;
}

export function encodeSegment({ payload, selfContained }: Segment, lz4: boolean): Buffer {
  const compressed = lz4 ? compressLz4Block(payload) : payload;
  const shrank = compressed.length < payload.length;
  const stored = shrank ? compressed : payload;
  const flag = selfContained ? 1 : 0;
  // An original length of 0 says that the payload is stored as it is.
  const upper = lz4 ? (shrank ? payload.length : 0) + flag * LENGTH_RANGE : flag;
  const size = fieldBytes(lz4);
  const start = size + CRC24_BYTES;
  const bytes = Buffer.allocUnsafe(start + stored.length + CRC32_BYTES);
  bytes.writeUIntLE(stored.length + upper * LENGTH_RANGE, 0, size);
  bytes.writeUIntLE(crc24(bytes, size), size, CRC24_BYTES);
  bytes.set(stored, start);
  bytes.writeUInt32LE(crc32(stored, CRC32_SEED), start + stored.length);
  return bytes;
}

/** Takes the next segment, once all of it has arrived. */
export function takeSegment(queue: ByteQueue, lz4: boolean): ReceivedSegment | undefined {
  const size = fieldBytes(lz4);
  const start = size + CRC24_BYTES;
  if (queue.length < start) return undefined;
  const header = queue.peek(start);
  if (header.readUIntLE(size, CRC24_BYTES) !== crc24(header, size)) {
    throw new ProtocolError("A segment's header fails its checksum");
  }
  const fields = header.readUIntLE(0, size);
  const end = start + (fields % LENGTH_RANGE);
  if (queue.length < end + CRC32_BYTES) return undefined;
  const bytes = queue.take(end + CRC32_BYTES);
  const stored = bytes.subarray(start, end);
  if (bytes.readUInt32LE(end) !== crc32(stored, CRC32_SEED)) {
    throw new ProtocolError("A segment's payload fails its checksum");
  }
  const upper = Math.floor(fields / LENGTH_RANGE);
  const originalLength = lz4 ? upper % LENGTH_RANGE : 0;
  return {
    payload: originalLength === 0 ? stored : decompressLz4Block(stored, originalLength, MAX_SEGMENT_PAYLOAD),
    selfContained: (upper & (lz4 ? LENGTH_RANGE : 1)) !== 0,
    bytes,
  };
}

/** Packs frames into as few segments as hold them in order. */
export function packSegments(frames: readonly Buffer[], lz4: boolean): Buffer[] {
  const segments: Buffer[] = [];
  let group: Buffer[] = [];
  let groupBytes = 0;
  const closeGroup = (): void => {
    if (groupBytes === 0) return;
    segments.push(encodeSegment({ payload: Buffer.concat(group, groupBytes), selfContained: true }, lz4));
    group = [];
    groupBytes = 0;
  };
  for (const frame of frames) {
    if (groupBytes + frame.length > MAX_SEGMENT_PAYLOAD) closeGroup();
    if (frame.length <= MAX_SEGMENT_PAYLOAD) {
      group.push(frame);
      groupBytes += frame.length;
      continue;
    }
    for (let start = 0; start < frame.length; start += MAX_SEGMENT_PAYLOAD) {
      const payload = frame.subarray(start, start + MAX_SEGMENT_PAYLOAD);
      segments.push(encodeSegment({ payload, selfContained: false }, lz4));
    }
  }
  closeGroup();
  return segments;
}
