import {
  decodeResponse,
  encodeRequest,
  type Frame,
  type FrameHeader,
  type ProtocolVersion,
  type RequestMessage,
  type Response,
} from '@cql-explain/protocol';
import type { Link } from './link.ts';

/** The upstream connection closed, or the request that lent its stream has been answered. */
class StreamEnded extends Error {
  override readonly name: string = 'StreamEnded';
}

/** Sends requests of the server's own, as the client. */
export interface Asker {
  ask(message: RequestMessage, tracing?: boolean): Promise<Response>;
  readonly signal: AbortSignal;
}

/**
 * While the server owes a client an answer, the client leaves that stream id alone. So the server can
 * use it upstream, one request at a time, and never has to renumber anything.
 */
export class BorrowedStream implements Asker {
  readonly signal: AbortSignal;
  readonly #upstream: Link;
  readonly #version: ProtocolVersion;
  readonly #stream: number;
  readonly #pace: (() => Promise<void>) | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #waiting: ((answer: Frame | undefined) => void) | undefined;
  #returned = false;

  /** `pace` says when the asker may go on with an answer. */
  constructor(upstream: Link, { version, stream }: FrameHeader, pace?: () => Promise<void>) {
    this.#pace = pace;
    this.signal = upstream.closed;
    this.#upstream = upstream;
    this.#version = version;
    this.#stream = stream;
  }

  ask(message: RequestMessage, tracing = false): Promise<Response> {
    const turn = this.#lastTurn.then(() => this.#exchange(message, tracing));
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  /** Takes the cluster's answer, or undefined when none will come. */
  receive(answer: Frame | undefined): void {
    this.#waiting?.(answer);
    this.#waiting = undefined;
  }

  /** Sends nothing more. Resolves once a request that was given up on has had its answer. */
  async giveBack(): Promise<void> {
    this.#returned = true;
    await this.#lastTurn;
  }

  async #exchange(message: RequestMessage, tracing: boolean): Promise<Response> {
    if (this.#returned || this.signal.aborted) throw new StreamEnded();
    const { codec } = this.#upstream;
    const request = encodeRequest(codec, { version: this.#version, stream: this.#stream, tracing, message });
    const answer = await new Promise<Frame | undefined>((resolve) => {
      this.#waiting = resolve;
      this.#upstream.send(request);
    });
    if (answer === undefined) throw new StreamEnded();
    if (!this.#returned) await this.#pace?.();
    return decodeResponse(codec, answer);
  }
}
