import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { ClusterError, type Session, type SessionRequest, type SessionResult } from '@cql-explain/engine';
import { ClientCodec, errorNumber, type RequestMessage, type Response } from '@cql-explain/protocol';

/** Straight to the first node, decoding no values, so that a time is the cluster's and not a driver's. */
export class DirectSession implements Session {
  readonly #codec = new ClientCodec();
  readonly #socket: Socket;

  private constructor(port: number) {
    this.#socket = connect({ host: '127.0.0.1', port, noDelay: true });
    this.#socket.on('data', (chunk: Buffer) => {
      this.#codec.push(chunk);
      const response = this.#codec.read();
      if (response) this.#socket.emit('response', response);
    });
  }

  static async open(port: number): Promise<DirectSession> {
    const session = new DirectSession(port);
    await session.#send({ kind: 'startup', options: new Map([['CQL_VERSION', '3.0.0']]) });
    await session.#send({ kind: 'auth-response', token: Buffer.from('\0cassandra\0cassandra') });
    return session;
  }

  async execute({ cql, tracing, nowInSeconds: _, ...parameters }: SessionRequest): Promise<SessionResult> {
    const {
      message,
      traceId,
      warnings = [],
    } = await this.#send({ kind: 'query', query: cql, ...parameters }, tracing);
    if (message.kind === 'error')
      throw new ClusterError(errorNumber(message.code), message.text, { traceId, warnings });
    if (message.kind !== 'rows') return { columns: [], rows: [], traceId, warnings };
    const { columns, rows, pagingState } = message;
    return { columns: typeof columns === 'number' ? [] : columns, rows, pagingState, traceId, warnings };
  }

  /** Reads every page, and returns the number of rows and the first of them. */
  async readAll(
    request: SessionRequest,
  ): Promise<{ rows: number; first: SessionResult['rows'][number] | undefined }> {
    let page = await this.execute({ pageSize: 5000, ...request });
    const totals = { rows: page.rows.length, first: page.rows[0] };
    while (page.pagingState) {
      page = await this.execute({ pageSize: 5000, ...request, pagingState: page.pagingState });
      totals.rows += page.rows.length;
    }
    return totals;
  }

  close(): void {
    this.#socket.destroy();
  }

  async #send(message: RequestMessage, tracing?: boolean): Promise<Response> {
    this.#socket.write(this.#codec.encode({ version: 4, stream: 1, message, tracing }));
    const [response] = await once(this.#socket, 'response');
    return response;
  }
}
