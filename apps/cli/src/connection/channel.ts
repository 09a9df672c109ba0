import { connect as connectPlain, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { ClientCodec, type ProtocolVersion, type Request, type Response } from '@cql-explain/protocol';
import { formatAddress } from '@cql-explain/server/internal';
import { ConnectionError } from './errors.ts';
import { reasonOf } from './reason.ts';
import type { ConnectionSettings } from './settings.ts';

export type Question = Pick<Request, 'message' | 'tracing' | 'customPayload'>;

interface Waiting {
  resolve(response: Response): void;
  reject(error: unknown): void;
  readonly timer: NodeJS.Timeout;
}

const MAX_TIMER_MS = 2 ** 31 - 1;
const KEEP_ALIVE_MS = 30_000;

/** One socket to the node that was named. It pairs answers with requests, and never sends one twice. */
export class Channel {
  readonly version: ProtocolVersion;
  readonly #address: string;
  readonly #socket: Socket;
  readonly #codec = new ClientCodec();
  readonly #waiting = new Map<number, Waiting>();
  #ending: { readonly reason: unknown } | undefined;

  constructor(settings: ConnectionSettings, version: ProtocolVersion) {
    const { host, port, tls } = settings;
    this.version = version;
    this.#address = formatAddress(settings);
    this.#socket = tls ? connectTls({ ...tls, host, port }) : connectPlain({ host, port });
    this.#socket
      .setNoDelay()
      .setKeepAlive(true, KEEP_ALIVE_MS)
      .on('data', (chunk: Buffer) => this.#receive(chunk))
      .on('error', (error) => this.#lose(error))
      .on('end', () => this.#lose(new Error('the other end closed it')));
  }

  get closed(): boolean {
    return this.#ending !== undefined;
  }

  throwIfClosed(): void {
    if (this.#ending) throw this.#ending.reason;
  }

  /** A request that runs out of time closes the channel, which is also what stops a server's work on it. */
  async ask(question: Question, timeoutMs: number): Promise<Response> {
    this.throwIfClosed();
    let stream = 0;
    while (this.#waiting.has(stream)) stream++;
    const bytes = this.#codec.encode({ ...question, version: this.version, stream });
    return new Promise((resolve, reject) => {
      const silence = `${this.#address} did not answer within ${timeoutMs / 1000} s`;
      const timer = setTimeout(
        () => this.close(new ConnectionError(`${silence}. --request-timeout allows more`)),
        Math.min(timeoutMs, MAX_TIMER_MS),
      );
      this.#waiting.set(stream, { resolve, reject, timer });
      this.#socket.write(bytes);
    });
  }

  /** Requests under way, and later ones, reject with `reason`. */
  close(reason: unknown = new ConnectionError('The connection is closed')): void {
    this.#ending ??= { reason };
    this.#socket.destroy();
    for (const { reject, timer } of this.#waiting.values()) {
      clearTimeout(timer);
      reject(reason);
    }
    this.#waiting.clear();
  }

  #lose(cause: unknown): void {
    this.close(new ConnectionError(`Lost the connection to ${this.#address}: ${reasonOf(cause)}`, { cause }));
  }

  #receive(chunk: Buffer): void {
    try {
      this.#codec.push(chunk);
      for (let response = this.#codec.read(); response; response = this.#codec.read()) {
        const waiting = this.#waiting.get(response.stream);
        this.#waiting.delete(response.stream);
        clearTimeout(waiting?.timer);
        if (waiting) waiting.resolve(response);
        else if (response.message.kind === 'error') throw new Error(response.message.text);
      }
    } catch (error) {
      this.#lose(error);
    }
  }
}
