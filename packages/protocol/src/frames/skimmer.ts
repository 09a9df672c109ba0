import { RESULT_KIND } from '../bodies/result-body.ts';
import { ByteQueue } from '../bytes/byte-queue.ts';
import { ProtocolError } from '../protocol-error.ts';
import { FrameFlag, HEADER_BYTES, Opcode, RESPONSE_BIT } from './frame.ts';
import type { FrameCodec } from './frame-codec.ts';
import { takeSegment } from './segment.ts';

/** Has the last word on each frame that a skimmer would let through. */
export interface Gate {
  /** `idBytes` is the length of an EXECUTE's id, and 0 for a result. This must change nothing. */
  admits(stream: number, idBytes: number): boolean;
  /** Called in order, for the frames that are let through. */
  passed(stream: number): void;
}

const VOID = RESULT_KIND.code('void');
const ROWS = RESULT_KIND.code('rows');
const STOP = -1;

/**
 * Finds the bytes that a relay can send on as they are, without making an object for any frame: plain
 * EXECUTEs one way, and plain rows or void results the other. It stops at anything else, sound or not,
 * and leaves that to the codec. So it need not know every rule, only never pass what the codec would refuse.
 */
export class Skimmer {
  /** As the codec counts them: what passed, and what was unwrapped on the way. */
  bytesHandled = 0;
  readonly #firstByte: number;
  readonly #segmented: boolean;
  readonly #lz4: boolean;
  readonly #maxFrameBytes: number;
  readonly #gate: Gate;
  readonly #queue = new ByteQueue();

  /** The codec's handshake must be over. */
  constructor(codec: FrameCodec, reads: 'requests' | 'results', gate: Gate, maxFrameBytes: number) {
    const { version, compression } = codec;
    if (version === undefined) throw new Error('A connection has no version before its STARTUP');
    this.#firstByte = reads === 'results' ? version | RESPONSE_BIT : version;
    this.#segmented = version >= 5;
    this.#lz4 = compression === 'lz4';
    this.#maxFrameBytes = maxFrameBytes;
    this.#gate = gate;
  }

  /**
   * How many bytes may pass, of a chunk that begins where a frame or segment does. No further segment
   * is opened once `bytesHandled` has grown by `effortBytes`.
   */
  skim(chunk: Buffer, effortBytes: number): number {
    const end = this.#segmented ? this.#skimSegments(chunk, effortBytes) : this.#skimFrames(chunk);
    this.bytesHandled += end;
    return end;
  }

  #skimFrames(bytes: Buffer): number {
    let start = 0;
    for (let end = this.#admit(bytes, 0); end !== STOP; end = this.#admit(bytes, start)) {
      this.#gate.passed(streamAt(bytes, start));
      start = end;
    }
    return start;
  }

  #skimSegments(chunk: Buffer, effortBytes: number): number {
    const enough = this.bytesHandled + effortBytes;
    let end = 0;
    this.#queue.push(chunk);
    while (this.bytesHandled < enough) {
      const payload = this.#nextPayload();
      if (payload === undefined || !this.#admitsAll(payload)) break;
      for (let start = 0; start < payload.length; start += HEADER_BYTES + bodyBytesAt(payload, start)) {
        this.#gate.passed(streamAt(payload, start));
      }
      this.bytesHandled += payload.length;
      end = chunk.length - this.#queue.length;
    }
    this.#queue.clear();
    return end;
  }

  #nextPayload(): Buffer | undefined {
    try {
      const segment = takeSegment(this.#queue, this.#lz4);
      return segment?.selfContained ? segment.payload : undefined;
    } catch (error) {
      if (error instanceof ProtocolError) return undefined;
      throw error;
    }
  }

  /** A segment passes whole or not at all. */
  #admitsAll(payload: Buffer): boolean {
    let end = 0;
    do end = this.#admit(payload, end);
    while (end !== STOP && end < payload.length);
    return end !== STOP;
  }

  /** Where the frame at `start` ends, if it is whole and may pass. */
  #admit(bytes: Buffer, start: number): number {
    const body = start + HEADER_BYTES;
    if (body + 4 > bytes.length || bytes[start] !== this.#firstByte) return STOP;
    const bodyBytes = bodyBytesAt(bytes, start);
    if (bodyBytes < 4 || bodyBytes > this.#maxFrameBytes || body + bodyBytes > bytes.length) return STOP;
    const flags = bytes[start + 1];
    const opcode = bytes[start + 4];
    let idBytes = 0;
    if (this.#firstByte >= RESPONSE_BIT) {
      const kind = intAt(bytes, body);
      if (opcode !== Opcode.result || flags !== 0 || (kind !== VOID && kind !== ROWS)) return STOP;
    } else {
      idBytes = intAt(bytes, body) >>> 16;
      const isPlain = flags === 0 || flags === FrameFlag.tracing;
      if (opcode !== Opcode.execute || !isPlain || 2 + idBytes > bodyBytes) return STOP;
    }
    return this.#gate.admits(streamAt(bytes, start), idBytes) ? body + bodyBytes : STOP;
  }
}

/** Buffer's own readers check their arguments, which here would cost more than the reading. */
function intAt(bytes: Buffer, at: number): number {
  return (
    ((bytes[at] ?? 0) << 24) |
    ((bytes[at + 1] ?? 0) << 16) |
    ((bytes[at + 2] ?? 0) << 8) |
    (bytes[at + 3] ?? 0)
  );
}

function streamAt(bytes: Buffer, frameStart: number): number {
  return intAt(bytes, frameStart + 2) >> 16;
}

/** Negative for 2 GiB or more. */
function bodyBytesAt(bytes: Buffer, frameStart: number): number {
  return intAt(bytes, frameStart + 5);
}
