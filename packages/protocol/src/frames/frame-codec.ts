import { ByteQueue } from '../bytes/byte-queue.ts';
import { Reader } from '../bytes/reader.ts';
import type { ProtocolVersion } from '../messages/envelope.ts';
import { ProtocolError } from '../protocol-error.ts';
import { type Compression, compressBody, decompressBody } from './compression.ts';
import {
  buildFrame,
  type Frame,
  FrameFlag,
  type FrameHeader,
  HEADER_BYTES,
  joinAdjacent,
  Opcode,
  takeFrame,
} from './frame.ts';
import { packSegments, takeSegment } from './segment.ts';

export interface CodecOptions {
  /** The largest body to accept, before and after decompression. */
  readonly maxFrameBytes?: number | undefined;
}

/** The specification's limit on a frame. */
const DEFAULT_MAX_FRAME_BYTES = 256 * 1024 * 1024;
const MIN_COMPRESSED_BYTES = 64;

interface Handshake {
  readonly version: ProtocolVersion;
  readonly stream: number;
  readonly compression: Compression | undefined;
  readonly accepted: boolean;
}

/**
 * The lower layer: one end of a connection, as bytes and undecoded frames. It watches the handshake
 * go by in both directions, and so knows when compression and v5's segments begin.
 */
export class FrameCodec {
  readonly #maxFrameBytes: number;
  readonly #received = new ByteQueue();
  readonly #unwrapped = new ByteQueue();
  #inSelfContainedSegment = false;
  #handshake: Handshake | undefined;
  #failure: ProtocolError | undefined;

  constructor(options: CodecOptions = {}) {
    this.#maxFrameBytes = options.maxFrameBytes ?? DEFAULT_MAX_FRAME_BYTES;
  }

  /** The version of the connection's STARTUP, unless that was refused. */
  get version(): ProtocolVersion | undefined {
    return this.#handshake?.version;
  }

  /** Frames are views of the chunk, so it must not be changed afterwards. */
  push(chunk: Buffer): void {
    if (this.#failure === undefined) this.#received.push(chunk);
  }

  /** The next frame, or undefined until more bytes arrive. Every error from here is fatal. */
  read(): Frame | undefined {
    if (this.#failure !== undefined) throw this.#failure;
    let frame: Frame | undefined;
    try {
      frame = this.#segmented ? this.#readSegmented() : takeFrame(this.#received, this.#maxFrameBytes);
      if (frame === undefined) return undefined;
      this.#checkVersion(frame);
      this.#observe(frame);
      return frame;
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      const { stream, version } = frame ?? error;
      this.#failure = new ProtocolError(error.message, { stream, version, fatal: true });
      throw this.#failure;
    }
  }

  /** The bytes to send for these frames, in as few pieces as is cheap. */
  write(frames: readonly Frame[]): Buffer[] {
    const plain: Buffer[] = [];
    const wrapped: Buffer[] = [];
    for (const frame of frames) {
      (this.#segmented ? wrapped : plain).push(frame.bytes);
      this.#observe(frame);
    }
    return [...joinAdjacent(plain), ...packSegments(wrapped, this.#handshake?.compression === 'lz4')];
  }

  /** A frame's body, decompressed if need be. */
  body(frame: Frame): Buffer {
    const body = frame.bytes.subarray(HEADER_BYTES);
    if (frame.version >= 5 || (frame.flags & FrameFlag.compressed) === 0) return body;
    const compression = this.#handshake?.compression;
    if (compression === undefined) throw new ProtocolError('A frame is compressed, but STARTUP chose none');
    return decompressBody(compression, body, this.#maxFrameBytes);
  }

  /** Makes a frame, compressing its body where the connection does so and it pays. */
  frame(header: FrameHeader, body: Buffer): Frame {
    const compression = this.#handshake?.accepted ? this.#handshake.compression : undefined;
    if (compression === undefined || header.version >= 5 || body.length < MIN_COMPRESSED_BYTES) {
      return buildFrame(header, body);
    }
    const flags = header.flags | FrameFlag.compressed;
    return buildFrame({ ...header, flags }, compressBody(compression, body));
  }

  get #segmented(): boolean {
    return this.#handshake?.accepted === true && this.#handshake.version >= 5;
  }

  #readSegmented(): Frame | undefined {
    for (;;) {
      const frame = takeFrame(this.#unwrapped, this.#maxFrameBytes);
      if (frame !== undefined) return frame;
      const midFrame = this.#unwrapped.length > 0;
      if (midFrame && this.#inSelfContainedSegment) {
        throw new ProtocolError('A self-contained segment ends in the middle of a frame');
      }
      const segment = takeSegment(this.#received, this.#handshake?.compression === 'lz4');
      if (segment === undefined) return undefined;
      if (midFrame && segment.selfContained) {
        throw new ProtocolError('A self-contained segment interrupts a large frame');
      }
      this.#inSelfContainedSegment = segment.selfContained;
      this.#unwrapped.push(segment.payload);
    }
  }

  #checkVersion(frame: Frame): void {
    const { version } = this;
    if (frame.isResponse || version === undefined || version === frame.version) return;
    throw new ProtocolError(
      `A v${frame.version} frame arrived on a connection that started with v${version}`,
    );
  }

  #observe(frame: Frame): void {
    const handshake = this.#handshake;
    if (handshake === undefined) {
      if (frame.isResponse || frame.opcode !== Opcode.startup) return;
      const { version, stream } = frame;
      this.#handshake = { version, stream, compression: this.#chosenCompression(frame), accepted: false };
    } else if (!handshake.accepted && frame.isResponse && frame.stream === handshake.stream) {
      if (frame.opcode === Opcode.ready || frame.opcode === Opcode.authenticate) {
        this.#handshake = { ...handshake, accepted: true };
      } else if (frame.opcode === Opcode.error && (frame.flags & FrameFlag.compressed) === 0) {
        // The client may try again. A compressed refusal keeps its handshake, or it could not be read.
        this.#handshake = undefined;
      }
    }
  }

  #chosenCompression(startup: Frame): Compression | undefined {
    const reader = new Reader(this.body(startup), startup.version);
    if (startup.flags & FrameFlag.customPayload) reader.map(() => reader.bytes());
    const options = [...reader.map(() => reader.string())];
    const name = options.findLast(([key]) => key.toUpperCase() === 'COMPRESSION')?.[1].toLowerCase();
    if (name === 'snappy' && startup.version >= 5) {
      throw new ProtocolError('Snappy compression is not supported in protocol V5');
    }
    if (name === undefined || name === 'lz4' || name === 'snappy') return name;
    throw new ProtocolError(`Unknown compression algorithm: ${name}`);
  }
}
