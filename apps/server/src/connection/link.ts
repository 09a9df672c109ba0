import { once, setMaxListeners } from 'node:events';
import type { Duplex } from 'node:stream';
import {
  encodeRefusal,
  encodeResponse,
  type Frame,
  FrameCodec,
  type FrameHeader,
  type ProtocolError,
} from '@cql-explain/protocol';
import type { Skimmer } from '@cql-explain/protocol/internal';
import { unpack } from '../explain/packet.ts';
import type { PackedReply, Reply } from '../reply.ts';

export interface LinkOptions {
  /** Hand over what the peer sent before it closed, even while paused. Those may be acknowledgements. */
  readonly deliversLastFrames?: boolean;
  /** Bad bytes arrived, or a frame's handler threw. The link is closed afterwards. */
  onFault(error: unknown): void;
}

/** A way round the codec and the listener, for bytes that go to another link as they came. */
export interface FastLane {
  readonly skimmer: Skimmer;
  readonly to: Link;
}

const FLUSH_BYTES = 64 * 1024;
/** How much a link reads and decompresses before it lets other connections have a turn. */
const TURN_BYTES = 256 * 1024;
/** How long a closing link may wait for its peer to take the last bytes. */
const LINGER_MS = 5000;

/** Frames over one socket. Frames sent in the same tick leave in one write. */
export class Link {
  readonly codec: FrameCodec = new FrameCodec();
  /** Aborted once the link is closed, by either end. */
  readonly closed: AbortSignal;
  /** Tried only when nothing that came earlier is waiting, so frames keep their order. */
  fastLane: FastLane | undefined;
  readonly #socket: Duplex;
  readonly #closing = new AbortController();
  readonly #options: LinkOptions;
  readonly #flushLater = (): void => this.flush();
  #onFrame: ((frame: Frame) => void) | undefined;
  #onChange: (() => void) | undefined;
  #outbox: Frame[] = [];
  #outboxBytes = 0;
  #turnEnds = TURN_BYTES;
  #bytesSkimmed = 0;
  #isClosed = false;
  #peerEnded = false;
  #paused = false;
  #yielding = false;
  #delivering = false;

  constructor(socket: Duplex, options: LinkOptions) {
    this.closed = this.#closing.signal;
    setMaxListeners(0, this.closed);
    this.#socket = socket;
    this.#options = options;
    socket.on('data', (chunk: Buffer) => this.#receive(chunk));
    socket.on('drain', () => this.#onChange?.());
    for (const event of ['end', 'close', 'error']) socket.on(event, () => this.#end());
  }

  /** Unlike `closed`, this is true at once when the server destroys the socket, before any event says so. */
  get gone(): boolean {
    return this.#isClosed || this.#socket.destroyed;
  }

  /** Whether the peer takes bytes more slowly than they are sent. */
  get congested(): boolean {
    return this.#socket.writableNeedDrain;
  }

  /** Received and not yet handed over, or sent and not yet taken by the system. */
  get bytesHeld(): number {
    return this.codec.bytesHeld + (this.#socket.destroyed ? 0 : this.#socket.writableLength);
  }

  /** Waits for one frame; undefined if the link closes first. Frames after it wait their turn. */
  next(): Promise<Frame | undefined> {
    return new Promise((resolve) => {
      const settle = (frame?: Frame): void => {
        this.#onFrame = undefined;
        this.closed.removeEventListener('abort', giveUp);
        resolve(frame);
      };
      const giveUp = (): void => settle();
      this.whenClosed(giveUp);
      this.listen(settle);
    });
  }

  /** Hands over every frame from now on. `onChange` is called when `congested` or `bytesHeld` may have changed. */
  listen(onFrame: (frame: Frame) => void, onChange?: () => void): void {
    this.#onFrame = onFrame;
    this.#onChange = onChange;
    this.#deliver();
  }

  whenClosed(listener: () => void): void {
    if (this.#isClosed) listener();
    else this.closed.addEventListener('abort', listener, { once: true });
  }

  /** Resolves once the link is not congested, or is closed. */
  async drained(): Promise<void> {
    if (this.congested) await once(this.#socket, 'drain', { signal: this.closed }).catch(() => undefined);
  }

  /** Takes effect at the next frame, not only at the next chunk: a compressed chunk can hold megabytes. */
  setPaused(paused: boolean): void {
    if (paused === this.#paused) return;
    this.#paused = paused;
    if (!paused) this.#deliver();
  }

  /** Hands over nothing more until the other connections have had a turn. */
  yieldTurn(): void {
    if (this.#yielding) return;
    this.#yielding = true;
    setImmediate(() => {
      this.#yielding = false;
      this.#turnEnds = this.#bytesHandled + TURN_BYTES;
      this.#deliver();
    });
  }

  /** With `more`, frames of the same segment follow at once, and this one waits for them. */
  send(frame: Frame, more = false): void {
    if (this.#isClosed) return;
    if (this.#outbox.push(frame) === 1) process.nextTick(this.#flushLater);
    this.#outboxBytes += frame.bytes.length;
    if (this.#outboxBytes >= FLUSH_BYTES && !more) this.flush();
  }

  reply({ version, stream }: Pick<FrameHeader, 'version' | 'stream'>, reply: Reply | PackedReply): void {
    const { codec } = this;
    this.send(
      'packet' in reply ? unpack(codec, reply.packet) : encodeResponse(codec, { ...reply, version, stream }),
    );
  }

  refuse(error: ProtocolError): void {
    this.flush();
    this.#write([encodeRefusal(this.codec, error)]);
  }

  flush(): void {
    if (this.#outbox.length === 0) return;
    const frames = this.#outbox;
    this.#outbox = [];
    this.#outboxBytes = 0;
    this.#write(this.codec.write(frames));
  }

  /** What was sent still goes out, if the peer takes it in time; nothing more is read. */
  close(lingerMs: number = LINGER_MS): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.flush();
    this.codec.discard();
    this.#closing.abort();
    const socket = this.#socket;
    if (socket.destroyed) return;
    const timer = setTimeout(() => socket.destroy(), lingerMs).unref();
    socket.once('close', () => clearTimeout(timer));
    // Closing with unread input would reset the connection, and could lose our last words.
    socket.resume().end();
  }

  /** Closes, and frees what the peer has not taken. */
  abandon(): void {
    this.close();
    if (this.#socket.writableLength >= FLUSH_BYTES) this.#socket.destroy();
  }

  #write(pieces: readonly Buffer[]): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    const several = pieces.length > 1;
    if (several) socket.cork();
    for (const piece of pieces) socket.write(piece);
    if (several) socket.uncork();
    if (socket.writableNeedDrain) this.#onChange?.();
  }

  get #blocked(): boolean {
    if (this.#onFrame === undefined || this.#yielding) return true;
    return this.#paused && !(this.#peerEnded && this.#options.deliversLastFrames);
  }

  get #bytesHandled(): number {
    return this.codec.bytesHandled + this.#bytesSkimmed;
  }

  #receive(chunk: Buffer): void {
    if (this.#isClosed) return;
    const passed = this.#tryFastLane(chunk);
    if (passed === chunk.length || this.#isClosed) return;
    this.codec.push(passed === 0 ? chunk : chunk.subarray(passed));
    // Only now, for a socket that is paused does not notice that its peer has left.
    if (this.#blocked) this.#socket.pause();
    this.#deliver();
  }

  /** How many of the chunk's bytes took it. */
  #tryFastLane(chunk: Buffer): number {
    if (this.fastLane === undefined || this.#blocked || this.#delivering || this.codec.bytesHeld > 0)
      return 0;
    const { skimmer, to } = this.fastLane;
    if (to.gone) return 0;
    const before = skimmer.bytesHandled;
    let passed = 0;
    try {
      passed = skimmer.skim(chunk, this.#turnEnds - this.#bytesHandled);
    } catch (error) {
      this.#fail(error);
    }
    if (passed === 0) return 0;
    this.#bytesSkimmed += skimmer.bytesHandled - before;
    if (this.#bytesHandled >= this.#turnEnds) this.yieldTurn();
    to.flush();
    to.#write([passed === chunk.length ? chunk : chunk.subarray(0, passed)]);
    return passed;
  }

  #fail(error: unknown): void {
    this.#options.onFault(error);
    this.close();
  }

  #end(): void {
    this.#peerEnded = true;
    this.#deliver();
    this.#onChange?.();
  }

  #deliver(): void {
    if (this.#delivering || this.#isClosed) return;
    this.#delivering = true;
    try {
      const wantsMore = this.#handOver();
      if (this.#peerEnded && !this.#yielding) this.close();
      else if (wantsMore && this.#socket.isPaused()) this.#socket.resume();
    } catch (error) {
      this.#fail(error);
    }
    this.#delivering = false;
    this.#onChange?.();
  }

  /** True if it stopped for want of bytes. */
  #handOver(): boolean {
    const { codec } = this;
    while (!this.#blocked && !this.#isClosed) {
      const frame = codec.read();
      if (frame !== undefined) this.#onFrame?.(frame);
      if (this.#bytesHandled >= this.#turnEnds && !codec.midSegment) this.yieldTurn();
      if (frame === undefined) return true;
    }
    return false;
  }
}
