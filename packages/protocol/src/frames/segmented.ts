// Frames out of v5's segments, and into them. A relay's frames keep the segments that they came in.
import { ByteQueue } from '../bytes/byte-queue.ts';
import { ProtocolError } from '../protocol-error.ts';
import { type ReceivedFrame, takeFrame, type Wrapping } from './frame.ts';
import { MAX_SEGMENT_PAYLOAD, packSegments, type ReceivedSegment, takeSegment } from './segment.ts';

/** A large frame in parts smaller than this is packed anew, so that crumbs cannot pile up. */
const MIN_KEPT_PART = MAX_SEGMENT_PAYLOAD >> 2;

export class SegmentReader {
  bytesUnwrapped = 0;
  readonly #unwrapped = new ByteQueue();
  #selfContained = false;
  #wrapping: Wrapping | undefined;
  #lastPayloadBytes = 0;
  /** Of a large frame's segments. Without compression they share their memory with the payload. */
  #compressedBytes = 0;

  get bytesHeld(): number {
    return this.#unwrapped.length + this.#compressedBytes;
  }

  get midSegment(): boolean {
    return this.#selfContained && this.#unwrapped.length > 0;
  }

  clear(): void {
    this.#unwrapped.clear();
    this.#dropWrapping();
  }

  read(received: ByteQueue, lz4: boolean, maxFrameBytes: number): ReceivedFrame | undefined {
    for (;;) {
      const frame = takeFrame(this.#unwrapped, maxFrameBytes);
      if (frame !== undefined) return this.#withWrapping(frame);
      if (this.midSegment) throw new ProtocolError('A self-contained segment ends in the middle of a frame');
      const segment = takeSegment(received, lz4);
      if (segment === undefined) return undefined;
      this.#unwrap(segment, lz4);
    }
  }

  #unwrap({ payload, selfContained, bytes }: ReceivedSegment, lz4: boolean): void {
    if (this.#unwrapped.length === 0) {
      this.#dropWrapping();
      this.#wrapping = { segments: [], lz4, frames: 0, complete: false };
    } else if (selfContained) {
      throw new ProtocolError('A self-contained segment interrupts a large frame');
    } else if (this.#lastPayloadBytes < MIN_KEPT_PART) {
      this.#dropWrapping();
    }
    if (this.#wrapping !== undefined) {
      this.#wrapping.segments.push(bytes);
      if (lz4 && !selfContained) this.#compressedBytes += bytes.length;
    }
    this.#selfContained = selfContained;
    this.#lastPayloadBytes = payload.length;
    this.bytesUnwrapped += payload.length;
    this.#unwrapped.push(payload);
  }

  #withWrapping(frame: ReceivedFrame): ReceivedFrame {
    const wrapping = this.#wrapping;
    if (wrapping === undefined) return frame;
    wrapping.frames++;
    wrapping.complete = this.#unwrapped.length === 0;
    // The parts of a large frame must hold that frame alone. Others might read anything else differently.
    if (this.#selfContained || (wrapping.complete && wrapping.segments.length > 1)) frame.wrapping = wrapping;
    if (wrapping.complete || !this.#selfContained) this.#dropWrapping();
    return frame;
  }

  #dropWrapping(): void {
    this.#wrapping = undefined;
    this.#compressedBytes = 0;
  }
}

/** Segments for these frames, in order. Only frames that are parted from their neighbours are packed anew. */
export function wrapFrames(frames: readonly ReceivedFrame[], lz4: boolean): Buffer[] {
  const segments: Buffer[] = [];
  let done = 0;
  for (let start = 0, end = 1; start < frames.length; start = end++) {
    const wrapping = frames[start]?.wrapping;
    while (end < frames.length && frames[end]?.wrapping === wrapping) end++;
    if (!wrapping?.complete || wrapping.lz4 !== lz4 || wrapping.frames !== end - start) continue;
    if (done < start) segments.push(...packAnew(frames.slice(done, start), lz4));
    for (const segment of wrapping.segments) segments.push(segment);
    done = end;
  }
  return done === frames.length ? segments : [...segments, ...packAnew(frames.slice(done), lz4)];
}

function packAnew(frames: readonly ReceivedFrame[], lz4: boolean): Buffer[] {
  return packSegments(
    frames.map(({ bytes }) => bytes),
    lz4,
  );
}
