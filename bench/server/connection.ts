import { connect, type Socket } from 'node:net';
import {
  type Compression,
  decodeResponse,
  encodeRequest,
  type Frame,
  FrameCodec,
  type PreparedMessage,
  type ProtocolVersion,
  type RequestMessage,
  type ResponseMessage,
} from '@cql-explain/protocol';

export interface Dialect {
  readonly name: string;
  readonly version: ProtocolVersion;
  readonly compression?: Compression;
}

export const V4: Dialect = { name: 'v4', version: 4 };
export const V5_LZ4: Dialect = { name: 'v5, LZ4', version: 5, compression: 'lz4' };

/** The name and the password of the role that the benchmarks make for themselves. */
export const ROLE = 'relay_bench';

/** A client for load. The Node driver has neither v5 nor compression. Like it, this joins one tick's requests. */
export class Connection {
  readonly socket: Socket;
  readonly closed: Promise<void>;
  /** The last error that answered no request, as when the server ends the connection. */
  lastWords = '';
  readonly #codec = new FrameCodec();
  readonly #version: ProtocolVersion;
  readonly #waiting = new Map<number, (message: ResponseMessage) => void>();
  #outbox: Frame[] = [];
  #lastStream = 0;

  private constructor(port: number, version: ProtocolVersion) {
    this.#version = version;
    this.socket = connect({ host: '127.0.0.1', port, noDelay: true });
    this.socket.on('data', (chunk: Buffer) => this.#receive(chunk)).on('error', () => undefined);
    this.closed = new Promise((resolve) => this.socket.once('close', () => resolve()));
    void this.closed.then(() => {
      for (const answer of this.#waiting.values()) answer(CLOSED);
    });
  }

  static async open(port: number, { version, compression }: Dialect): Promise<Connection> {
    const connection = new Connection(port, version);
    const options = new Map([['CQL_VERSION', '3.0.0']]);
    if (compression) options.set('COMPRESSION', compression);
    await connection.run({ kind: 'startup', options });
    await connection.run({ kind: 'auth-response', token: Buffer.from(`\0${ROLE}\0${ROLE}`) });
    return connection;
  }

  /** Resolves with an error as with any other answer. */
  ask(message: RequestMessage): Promise<ResponseMessage> {
    if (this.socket.destroyed) return Promise.resolve(CLOSED);
    const frame = this.#frame(message);
    if (this.#outbox.push(frame) === 1) process.nextTick(() => this.#flush());
    return new Promise((resolve) => this.#waiting.set(frame.stream, resolve));
  }

  async run(request: RequestMessage): Promise<ResponseMessage> {
    const message = await this.ask(request);
    if (message.kind === 'error') throw new Error(`${request.kind} failed: ${message.text}`);
    return message;
  }

  async prepare(cql: string): Promise<PreparedMessage> {
    const message = await this.run({ kind: 'prepare', query: cql });
    if (message.kind !== 'prepared') throw new Error(`Preparing gave ${message.kind}`);
    return message;
  }

  /** The bytes of a request, for sending by hand. */
  encode(message: RequestMessage): Buffer {
    return Buffer.concat(this.#codec.write([this.#frame(message)]));
  }

  close(): void {
    this.socket.destroy();
  }

  #frame(message: RequestMessage): Frame {
    do this.#lastStream = (this.#lastStream % 0x7fff) + 1;
    while (this.#waiting.has(this.#lastStream));
    return encodeRequest(this.#codec, { version: this.#version, stream: this.#lastStream, message });
  }

  #flush(): void {
    this.socket.cork();
    for (const piece of this.#codec.write(this.#outbox)) this.socket.write(piece);
    this.socket.uncork();
    this.#outbox = [];
  }

  #receive(chunk: Buffer): void {
    this.#codec.push(chunk);
    for (let frame = this.#codec.read(); frame; frame = this.#codec.read()) {
      const { message } = decodeResponse(this.#codec, frame);
      const answer = this.#waiting.get(frame.stream);
      this.#waiting.delete(frame.stream);
      if (answer) answer(message);
      else if (message.kind === 'error') this.lastWords = message.text;
    }
  }
}

const CLOSED: ResponseMessage = { kind: 'error', code: 'server-error', text: 'The connection closed' };
