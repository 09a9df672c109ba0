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
  type ReceivedFrame,
  takeFrame,
} from './frame.ts';
import { SegmentReader, wrapFrames } from './segmented.ts';

export interface CodecOptions {
  /** The largest body to accept. */
  readonly maxFrameBytes?: number | undefined;
  /** The largest that a compressed body may turn out to be. The default is `maxFrameBytes`. */
  readonly maxDecompressedBytes?: number | undefined;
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
  #maxFrameBytes = DEFAULT_MAX_FRAME_BYTES;
  #maxDecompressedBytes = DEFAULT_MAX_FRAME_BYTES;
  readonly #received = new ByteQueue();
  readonly #segments = new SegmentReader();
  #bytesHandled = 0;
  #handshake: Handshake | undefined;
  #failure: ProtocolError | undefined;

  constructor(options: CodecOptions = {}) {
    this.setLimits(options);
  }

  /** For frames not yet read, as when a client has logged in and may send more. */
  setLimits({ maxFrameBytes = DEFAULT_MAX_FRAME_BYTES, maxDecompressedBytes }: CodecOptions): void {
    this.#maxFrameBytes = maxFrameBytes;
    this.#maxDecompressedBytes = maxDecompressedBytes ?? maxFrameBytes;
  }

  /** The memory that is taken by bytes which were pushed and are not yet read as frames. */
  get bytesHeld(): number {
    return this.#received.length + this.#segments.bytesHeld;
  }

  /** All bytes pushed, and all that were unwrapped or decompressed from them: a measure of the work done. */
  get bytesHandled(): number {
    return this.#bytesHandled + this.#segments.bytesUnwrapped;
  }

  /** Whether frames of the last segment are still to be read. Writing before then packs it anew. */
  get midSegment(): boolean {
    return this.#segments.midSegment;
  }

  /** Lets go of what is not yet read. */
  discard(): void {
    this.#received.clear();
    this.#segments.clear();
  }

  /** The version of the connection's STARTUP, unless that was refused. */
  get version(): ProtocolVersion | undefined {
    return this.#handshake?.version;
  }

  /** What that STARTUP chose. */
  get compression(): Compression | undefined {
    return this.#handshake?.compression;
  }

  /** Frames are views of the chunk, so it must not be changed afterwards. */
  push(chunk: Buffer): void {
    if (this.#failure !== undefined) return;
    this.#received.push(chunk);
    this.#bytesHandled += chunk.length;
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
      this.#failure = new ProtocolError(error.message, { stream, version, fatal: true, limit: error.limit });
      this.discard();
      throw this.#failure;
    }
  }

  /**
   * The bytes to send for these frames, in as few pieces as is cheap. Where they are all the frames of
   * segments that another codec read, those segments are given as they came.
   */
  write(frames: readonly Frame[]): Buffer[] {
    if (this.#segmented) return joinAdjacent(wrapFrames(frames, this.#lz4));
    const plain: Buffer[] = [];
    for (const frame of frames) {
      plain.push(frame.bytes);
      this.#observe(frame);
      if (this.#segmented) return [...plain, ...this.write(frames.slice(plain.length))];
    }
    return joinAdjacent(plain);
  }

  /** A frame's body, decompressed if need be. */
  body(frame: Frame): Buffer {
    const body = frame.bytes.subarray(HEADER_BYTES);
    if (frame.version >= 5 || (frame.flags & FrameFlag.compressed) === 0) return body;
    const compression = this.#handshake?.compression;
    if (compression === undefined) throw new ProtocolError('A frame is compressed, but STARTUP chose none');
    const decompressed = decompressBody(compression, body, this.#maxDecompressedBytes);
    this.#bytesHandled += decompressed.length;
    return decompressed;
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

  get #lz4(): boolean {
    return this.#handshake?.compression === 'lz4';
  }

  #readSegmented(): ReceivedFrame | undefined {
    // Inside a compressed segment, a frame's header gives its size once decompressed.
    if (!this.#lz4 || this.#maxFrameBytes <= this.#maxDecompressedBytes) {
      return this.#segments.read(this.#received, this.#lz4, this.#maxFrameBytes);
    }
    try {
      return this.#segments.read(this.#received, true, this.#maxDecompressedBytes);
    } catch (error) {
      if (!(error instanceof ProtocolError) || error.limit === undefined) throw error;
      throw new ProtocolError(error.message, { ...error, limit: 'maxDecompressedBytes' });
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
