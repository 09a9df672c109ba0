import {
  decodeResponse,
  encodeRequest,
  type Frame,
  type FrameHeader,
  type ProtocolVersion,
  type RequestMessage,
  type Response,
} from '@cql-explain/protocol';
import type { Line } from '../explain/explainer.ts';
import { type Packet, pack, unpack } from '../explain/packet.ts';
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
export class BorrowedStream implements Asker, Line {
  readonly signal: AbortSignal;
  readonly #upstream: Link;
  readonly #version: ProtocolVersion;
  readonly #stream: number;
  #lastTurn: Promise<void> = Promise.resolve();
  #waiting: ((answer: Frame | undefined) => void) | undefined;
  #returned = false;

  constructor(upstream: Link, { version, stream }: FrameHeader) {
    this.signal = upstream.closed;
    this.#upstream = upstream;
    this.#version = version;
    this.#stream = stream;
  }

  async ask(message: RequestMessage, tracing = false): Promise<Response> {
    const { codec } = this.#upstream;
    const request = encodeRequest(codec, { version: this.#version, stream: this.#stream, tracing, message });
    return decodeResponse(codec, await this.#inTurn(request));
  }

  async exchange(request: Packet): Promise<Packet> {
    const { codec } = this.#upstream;
    return pack(codec, await this.#inTurn(unpack(codec, { ...request, stream: this.#stream })));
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

  #inTurn(request: Frame): Promise<Frame> {
    const turn = this.#lastTurn.then(() => this.#send(request));
    this.#lastTurn = turn.then(ignore, ignore);
    return turn;
  }

  async #send(request: Frame): Promise<Frame> {
    if (this.#returned || this.signal.aborted) throw new StreamEnded();
    const answer = await new Promise<Frame | undefined>((resolve) => {
      this.#waiting = resolve;
      this.#upstream.send(request);
    });
    if (answer === undefined) throw new StreamEnded();
    return answer;
  }
}

function ignore(): void {}
