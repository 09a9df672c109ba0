import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import {
  type Compression,
  decodeResponse,
  encodeRequest,
  type Frame,
  FrameCodec,
  type ProtocolVersion,
  type QueryParameters,
  type Request,
  type RequestMessage,
  type Response,
  type ResponseMessage,
} from '@cql-explain/protocol';
import { type Address, type Login, SUPERUSER } from '../support/cassandra.ts';

export interface WireOptions {
  version?: ProtocolVersion;
  compression?: Compression;
  login?: Login;
  driverName?: string;
}

type Extras = Partial<Pick<Request, 'stream' | 'tracing' | 'customPayload'>>;

/** A client with no ideas of its own: it sends what it is given, on any version. */
export class WireClient {
  readonly codec = new FrameCodec();
  readonly events: ResponseMessage[] = [];
  /** Every frame received, in order. */
  readonly frames: Frame[] = [];
  readonly closed: Promise<void>;
  readonly socket: Socket;
  readonly version: ProtocolVersion;
  readonly #waiting = new Map<number, (response: Response) => void>();
  #nextStream = 0;

  constructor({ host, port }: Address, version: ProtocolVersion = 4) {
    this.version = version;
    this.socket = connect({ host, port, noDelay: true });
    this.closed = once(this.socket, 'close').then(
      () => undefined,
      () => undefined,
    );
    this.socket.on('data', (chunk) => {
      this.codec.push(chunk);
      for (let frame = this.codec.read(); frame; frame = this.codec.read()) {
        this.frames.push(frame);
        const response = decodeResponse(this.codec, frame);
        if (response.message.kind === 'event') this.events.push(response.message);
        else this.#waiting.get(frame.stream)?.(response);
      }
    });
  }

  /** Connects, and logs in if asked to. */
  static async open(address: Address, { version, login = SUPERUSER, ...options }: WireOptions = {}) {
    const client = new WireClient(address, version);
    let { message } = await client.startup(options);
    if (message.kind === 'authenticate')
      ({ message } = await client.logIn(`\0${login.username}\0${login.password}`));
    if (message.kind === 'error') throw new Error(message.text);
    return client;
  }

  startup({ compression, driverName }: WireOptions = {}) {
    const options = new Map([['CQL_VERSION', '3.0.0']]);
    if (compression) options.set('COMPRESSION', compression);
    if (driverName) options.set('DRIVER_NAME', driverName);
    return this.send({ kind: 'startup', options });
  }

  logIn(token: string) {
    return this.send({ kind: 'auth-response', token: Buffer.from(token) });
  }

  send(message: RequestMessage, extras: Extras = {}) {
    const request = { version: this.version, stream: this.#nextStream++ % 0x8000, message, ...extras };
    for (const piece of this.codec.write([encodeRequest(this.codec, request)])) this.socket.write(piece);
    return this.answerOn(request.stream);
  }

  answerOn(stream: number) {
    return new Promise<Response>((resolve, reject) => {
      this.#waiting.set(stream, resolve);
      void this.closed.then(() => reject(new Error('The connection closed')));
    });
  }

  query(query: string, parameters: Partial<QueryParameters> = {}, extras: Extras = {}) {
    return this.send({ kind: 'query', query, consistency: 'ONE', ...parameters }, extras);
  }

  /** Runs statements that must succeed. */
  async run(...statements: string[]) {
    for (const statement of statements) {
      const { message } = await this.query(statement);
      if (message.kind === 'error') throw new Error(`${statement}: ${message.text}`);
    }
  }

  async rows(query: string, parameters: Partial<QueryParameters> = {}) {
    return messageOf('rows', await this.query(query, parameters)).rows;
  }

  async prepare(query: string, keyspace?: string) {
    return messageOf('prepared', await this.send({ kind: 'prepare', query, keyspace }));
  }

  execute(
    { id, resultMetadataId }: { id: Buffer; resultMetadataId?: Buffer },
    parameters: Partial<QueryParameters> = {},
  ) {
    return this.send({ kind: 'execute', id, resultMetadataId, consistency: 'ONE', ...parameters });
  }

  async close() {
    this.socket.destroy();
    await this.closed;
  }
}

export function messageOf<Kind extends ResponseMessage['kind']>(kind: Kind, { message }: Response) {
  if (message.kind === kind) return message as Extract<ResponseMessage, { kind: Kind }>;
  throw new Error(`Expected ${kind}, got ${message.kind === 'error' ? message.text : message.kind}`);
}
