import type { ByteQueue } from '../bytes/byte-queue.ts';
import { within } from '../bytes/writer.ts';
import type { ProtocolVersion } from '../messages/envelope.ts';
import { ProtocolError } from '../protocol-error.ts';
import { isSupportedVersion, unsupportedVersionText } from '../versions.ts';

export const Opcode = {
  error: 0x00,
  startup: 0x01,
  ready: 0x02,
  authenticate: 0x03,
  options: 0x05,
  supported: 0x06,
  query: 0x07,
  result: 0x08,
  prepare: 0x09,
  execute: 0x0a,
  register: 0x0b,
  event: 0x0c,
  batch: 0x0d,
  authChallenge: 0x0e,
  authResponse: 0x0f,
  authSuccess: 0x10,
} as const;

export const FrameFlag = { compressed: 0x01, tracing: 0x02, customPayload: 0x04, warnings: 0x08 } as const;

export interface FrameHeader {
  readonly version: ProtocolVersion;
  readonly isResponse: boolean;
  readonly flags: number;
  readonly stream: number;
  readonly opcode: number;
}

/** One message, not yet decoded. The v5 specification calls it an envelope. */
export interface Frame extends FrameHeader {
  /** Header and body as they travel, so that a relay passes them on untouched. */
  readonly bytes: Buffer;
}

/** The segments in which some frames arrived. While those frames stay together, the segments can be sent on. */
export interface Wrapping {
  readonly segments: Buffer[];
  readonly lz4: boolean;
  /** How many frames have been read out of it, and whether that is all. */
  frames: number;
  complete: boolean;
}

export interface ReceivedFrame extends Frame {
  wrapping?: Wrapping | undefined;
}

export const HEADER_BYTES = 9;
export const RESPONSE_BIT = 0x80;

export function buildFrame(header: FrameHeader, body: Buffer): Frame {
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + body.length);
  bytes.writeUInt8(header.version | (header.isResponse ? RESPONSE_BIT : 0), 0);
  bytes.writeUInt8(header.flags, 1);
  bytes.writeInt16BE(within(header.stream, -0x8000, 0x7fff), 2);
  bytes.writeUInt8(header.opcode, 4);
  bytes.writeUInt32BE(body.length, 5);
  bytes.set(body, HEADER_BYTES);
  return { ...header, bytes };
}

/** Takes the next frame, once all of it has arrived. A bad header is refused without waiting for a body. */
export function takeFrame(queue: ByteQueue, maxBodyBytes: number): ReceivedFrame | undefined {
  if (queue.length < HEADER_BYTES - 1) return undefined;
  const first = queue.at(0);
  const version = first & ~RESPONSE_BIT;
  // v1 and v2 have a stream id of one byte, and so a shorter header.
  if (version >= 3 && queue.length < HEADER_BYTES) return undefined;
  const stream = version < 3 ? (queue.at(2) << 24) >> 24 : ((queue.at(2) << 24) >> 16) | queue.at(3);
  if (!isSupportedVersion(version)) {
    throw new ProtocolError(unsupportedVersionText(version), { stream, version });
  }
  const length = ((queue.at(5) << 24) | (queue.at(6) << 16) | (queue.at(7) << 8) | queue.at(8)) >>> 0;
  if (length > maxBodyBytes) {
    throw new ProtocolError(`A frame of ${length} bytes is over the limit of ${maxBodyBytes}`, {
      stream,
      version,
      limit: 'maxFrameBytes',
    });
  }
  if (queue.length < HEADER_BYTES + length) return undefined;
  return {
    version,
    isResponse: first >= RESPONSE_BIT,
    flags: queue.at(1),
    stream,
    opcode: queue.at(4),
    bytes: queue.take(HEADER_BYTES + length),
    wrapping: undefined,
  };
}

/** Frames cut from one chunk lie side by side in memory. Joining them again needs no copy. */
export function joinAdjacent(pieces: Buffer[]): Buffer[] {
  if (pieces.length < 2) return pieces;
  const runs: { memory: ArrayBufferLike; start: number; end: number }[] = [];
  for (const { buffer: memory, byteOffset: start, length } of pieces) {
    const last = runs.at(-1);
    if (last?.memory === memory && last.end === start) last.end += length;
    else runs.push({ memory, start, end: start + length });
  }
  return runs.map(({ memory, start, end }) => Buffer.from(memory, start, end - start));
}
