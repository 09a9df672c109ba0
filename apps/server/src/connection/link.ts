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
import type { Reply } from '../reply.ts';

export interface LinkOptions {
  readonly maxFrameBytes?: number;
  /** Bad bytes arrived, or a frame's handler threw. The link is closed afterwards. */
  onFault(error: unknown): void;
}

const FLUSH_BYTES = 64 * 1024;
/** How long a closing link may wait for its peer to take the last bytes. */
const LINGER_MS = 5000;

/** Frames over one socket. Frames sent in the same tick leave in one write. */
export class Link {
  readonly codec: FrameCodec;
  /** Aborted once the link is closed, by either end. */
  readonly closed: AbortSignal;
  readonly #socket: Duplex;
  readonly #closing = new AbortController();
  readonly #onFault: (error: unknown) => void;
  #onFrame: ((frame: Frame) => void) | undefined;
  #onPressure: (() => void) | undefined;
  #outbox: Frame[] = [];
  #outboxBytes = 0;

  constructor(socket: Duplex, { maxFrameBytes, onFault }: LinkOptions) {
    this.codec = new FrameCodec({ maxFrameBytes });
    this.closed = this.#closing.signal;
    setMaxListeners(0, this.closed);
    this.#socket = socket;
    this.#onFault = onFault;
    socket.on('data', (chunk: Buffer) => this.#receive(chunk));
    socket.on('drain', () => this.#onPressure?.());
    for (const event of ['end', 'close', 'error']) socket.on(event, () => this.close());
  }

  /** Unlike `closed`, this is true at once when the server destroys the socket, before any event says so. */
  get gone(): boolean {
    return this.closed.aborted || this.#socket.destroyed;
  }

  /** Whether the peer takes bytes more slowly than they are sent. */
  get congested(): boolean {
    return this.#socket.writableNeedDrain;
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
      if (this.closed.aborted) {
        giveUp();
        return;
      }
      this.closed.addEventListener('abort', giveUp);
      this.listen(settle);
    });
  }

  /** Hands over every frame from now on. `onPressure` is called when `congested` may have changed. */
  listen(onFrame: (frame: Frame) => void, onPressure?: () => void): void {
    this.#onFrame = onFrame;
    this.#onPressure = onPressure;
    this.#socket.resume();
    this.#deliver();
  }

  whenClosed(listener: () => void): void {
    if (this.closed.aborted) listener();
    else this.closed.addEventListener('abort', listener, { once: true });
  }

  /** Resolves once the link is not congested, or is closed. */
  async drained(): Promise<void> {
    if (this.congested) await once(this.#socket, 'drain', { signal: this.closed }).catch(() => undefined);
  }

  setPaused(paused: boolean): void {
    if (paused) this.#socket.pause();
    else this.#socket.resume();
  }

  send(frame: Frame): void {
    if (this.closed.aborted) return;
    if (this.#outbox.push(frame) === 1) process.nextTick(() => this.flush());
    this.#outboxBytes += frame.bytes.length;
    if (this.#outboxBytes >= FLUSH_BYTES) this.flush();
  }

  reply({ version, stream }: Pick<FrameHeader, 'version' | 'stream'>, reply: Reply): void {
    this.send(encodeResponse(this.codec, { ...reply, version, stream }));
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

  /** What was sent still goes out; nothing more is read. */
  close(): void {
    if (this.closed.aborted) return;
    this.flush();
    this.#closing.abort();
    const socket = this.#socket;
    if (socket.destroyed) return;
    const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
    socket.once('close', () => clearTimeout(timer));
    // Closing with unread input would reset the connection, and could lose our last words.
    socket.resume().end();
  }

  #write(pieces: readonly Buffer[]): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    socket.cork();
    for (const piece of pieces) socket.write(piece);
    socket.uncork();
    if (socket.writableNeedDrain) this.#onPressure?.();
  }

  #receive(chunk: Buffer): void {
    if (this.closed.aborted) return;
    this.codec.push(chunk);
    if (this.#onFrame === undefined) this.#socket.pause();
    else this.#deliver();
  }

  #deliver(): void {
    try {
      while (this.#onFrame !== undefined && !this.closed.aborted) {
        const frame = this.codec.read();
        if (frame === undefined) return;
        this.#onFrame(frame);
      }
    } catch (error) {
      this.#onFault(error);
      this.close();
    }
  }
}
