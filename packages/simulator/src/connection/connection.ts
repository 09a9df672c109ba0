import { Duplex } from 'node:stream';
import { type ClusterEvent, ProtocolError, type Response, ServerCodec } from '@cql-explain/protocol';
import { errorMessage } from '../statements/errors.ts';
import type { Session } from './session.ts';

/** Replies are gathered up to this size, and then other connections get a turn. */
const TURN_BYTES = 64 * 1024;

/** A session as a stream: the client writes requests to it and reads replies from it. */
export class Connection extends Duplex {
  readonly #session: Session;
  readonly #codec = new ServerCodec();
  readonly #timers = new Set<NodeJS.Timeout>();
  /** Asks for more input. It is held until all earlier input is answered, which is the back-pressure. */
  #takeMore: (() => void) | undefined;
  #readerWants = true;
  #scheduled = false;
  #inputEnded = false;
  #closing = false;

  constructor(session: Session) {
    super();
    this.#session = session;
    session.cluster.listeners.add(this.#notify);
  }

  override _writev(chunks: { chunk: Buffer }[], done: () => void): void {
    for (const { chunk } of chunks) this.#codec.push(chunk);
    this.#takeMore = done;
    this.#schedule();
  }

  override _read(): void {
    this.#readerWants = true;
    if (this.#takeMore) this.#schedule();
  }

  override _final(done: () => void): void {
    this.#inputEnded = true;
    if (this.#timers.size === 0) this.#close();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#release();
    done(error);
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      if (this.#readerWants && !this.#closing) this.#takeTurn();
    });
  }

  #takeTurn(): void {
    const output: Buffer[] = [];
    let state: 'more' | 'starved' | 'broken' = 'more';
    for (let bytes = 0; state === 'more' && bytes < TURN_BYTES && this.#session.node.state.up; ) {
      const before = output.length;
      state = this.#answerNext(output);
      bytes += output[before]?.length ?? 0;
    }
    if (output.length > 0) this.#send(Buffer.concat(output));
    if (state === 'broken' || !this.#session.node.state.up) this.#close();
    else if (state === 'more') this.#schedule();
    else {
      const takeMore = this.#takeMore;
      this.#takeMore = undefined;
      takeMore?.();
    }
  }

  #answerNext(output: Buffer[]): 'more' | 'starved' | 'broken' {
    try {
      const request = this.#codec.read();
      if (!request) return 'starved';
      const { response, delayMs } = this.#session.answer(request);
      if (delayMs > 0) this.#sendLater(response, delayMs);
      else output.push(this.#encode(response));
      return 'more';
    } catch (error) {
      const refusal =
        error instanceof ProtocolError ? error : new ProtocolError(String(error), { fatal: true });
      output.push(this.#codec.encodeRefusal(refusal));
      return refusal.fatal ? 'broken' : 'more';
    }
  }

  #encode(response: Response): Buffer {
    try {
      return this.#codec.encode(response);
    } catch (error) {
      return this.#codec.encode({
        version: response.version,
        stream: response.stream,
        message: errorMessage(error),
      });
    }
  }

  #sendLater(response: Response, delayMs: number): void {
    // Timers can fire up to a millisecond early, and the trace must be complete by then.
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      this.#send(this.#encode(response));
      if (this.#inputEnded && this.#timers.size === 0) this.#close();
    }, Math.ceil(delayMs) + 2);
    this.#timers.add(timer);
  }

  #send(bytes: Buffer): void {
    if (this.#closing) return;
    this.#readerWants = false;
    if (this.push(bytes)) this.#readerWants = true;
  }

  /** Events arise inside some request, perhaps this connection's own, so they wait for its reply. */
  readonly #notify = (event: ClusterEvent): void => {
    const lost = !this.#session.node.state.up;
    const response = this.#session.notification(event);
    if (!lost && !response) return;
    setImmediate(() => {
      if (lost) this.#close();
      else if (response) this.#send(this.#encode(response));
    });
  };

  #close(): void {
    if (this.#closing) return;
    this.#release();
    this.once('end', () => this.destroy());
    this.push(null);
  }

  #release(): void {
    this.#closing = true;
    this.#session.cluster.listeners.delete(this.#notify);
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
