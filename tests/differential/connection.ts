import type { Duplex } from 'node:stream';
import { ClientCodec, type QueryParameters, type RequestMessage, type Response } from '@cql-explain/protocol';
import type { CqlType, Value } from '@cql-explain/values';
import { freeze, typeToCql, unfreeze } from '@cql-explain/values/internal';
import { SUPERUSER } from '../support/cassandra.ts';

export interface Statement extends Partial<QueryParameters> {
  readonly cql: string;
  /** Sends PREPARE and EXECUTE, not QUERY. */
  readonly prepare?: boolean;
  /** Traces the first page. */
  readonly trace?: boolean;
}

export interface Outcome {
  readonly error?: { readonly code: string; readonly message: string; readonly at: 'prepare' | 'execute' };
  /** What PREPARE said: each variable's name and type, and which of them make the partition key. */
  readonly prepared?: {
    readonly variables: readonly string[];
    readonly partitionKeyIndexes: readonly number[];
  };
  /** Names and types. Empty, like `pages`, for a statement that gives no rows. */
  readonly columns: readonly string[];
  readonly pages: readonly (readonly (readonly Value[])[])[];
  readonly warnings: readonly string[];
  readonly traceId?: Buffer | undefined;
}

const MAX_PAGES = 2000;
const MAX_PREPARES = 50;

/** A bare protocol v5 connection. A driver would decode the values, and so hide differences in their bytes. */
export class Connection {
  readonly #socket: Duplex;
  readonly #codec = new ClientCodec();
  readonly #waiting = new Map<number, { resolve(response: Response): void; reject(error: Error): void }>();
  #stream = 0;

  private constructor(socket: Duplex) {
    this.#socket = socket;
    socket.on('data', (chunk: Buffer) => {
      this.#codec.push(chunk);
      for (let response = this.#codec.read(); response; response = this.#codec.read()) {
        this.#waiting.get(response.stream)?.resolve(response);
        this.#waiting.delete(response.stream);
      }
    });
    const fail = (error: Error): void => {
      for (const { reject } of this.#waiting.values()) reject(error);
    };
    socket.on('error', fail).on('close', () => fail(new Error('The connection closed')));
  }

  static async open(socket: Duplex): Promise<Connection> {
    const connection = new Connection(socket);
    let { message } = await connection.send({
      kind: 'startup',
      options: new Map([['CQL_VERSION', '3.0.0']]),
    });
    if (message.kind === 'authenticate') {
      const token = Buffer.from(`\0${SUPERUSER.username}\0${SUPERUSER.password}`);
      ({ message } = await connection.send({ kind: 'auth-response', token }));
    }
    if (message.kind === 'error') throw new Error(`Could not connect: ${message.text}`);
    return connection;
  }

  send(message: RequestMessage, tracing = false): Promise<Response> {
    const stream = this.#stream++ % 0x8000;
    return new Promise((resolve, reject) => {
      this.#waiting.set(stream, { resolve, reject });
      this.#socket.write(this.#codec.encode({ version: 5, stream, tracing, message }));
    });
  }

  /** Reads every page. A refusal is an outcome, not an exception. */
  async run({ cql, prepare, trace, ...options }: Statement): Promise<Outcome> {
    let outcome: Outcome = { columns: [], pages: [], warnings: [] };
    let request: RequestMessage = { kind: 'query', query: cql, consistency: 'ONE', ...options };
    if (prepare) {
      const { message } = await this.send({ kind: 'prepare', query: cql });
      if (message.kind === 'error')
        return { ...outcome, error: { code: message.code, message: message.text, at: 'prepare' } };
      if (message.kind !== 'prepared') throw new Error(`PREPARE was answered with ${message.kind}`);
      const { id, resultMetadataId, variables, partitionKeyIndexes } = message;
      outcome = { ...outcome, prepared: { variables: variables.map(describeColumn), partitionKeyIndexes } };
      request = { kind: 'execute', id, resultMetadataId, consistency: 'ONE', ...options };
    }
    for (let page = 0; page < MAX_PAGES; page++) {
      const {
        message,
        traceId,
        warnings = [],
      }: Response = await this.#execute(cql, request, trace && page === 0);
      if (page === 0) outcome = { ...outcome, traceId, warnings };
      if (message.kind === 'error')
        return { ...outcome, error: { code: message.code, message: message.text, at: 'execute' } };
      if (message.kind !== 'rows') return outcome;
      const columns =
        typeof message.columns === 'number' ? outcome.columns : message.columns.map(describeColumn);
      outcome = { ...outcome, columns, pages: [...outcome.pages, message.rows] };
      if (!message.pagingState) return outcome;
      request = { ...request, pagingState: message.pagingState };
    }
    return { ...outcome, error: { code: 'endless', message: `More than ${MAX_PAGES} pages`, at: 'execute' } };
  }

  /** Once Cassandra's cache of statements is full, it can drop one as soon as it is prepared. */
  async #execute(query: string, request: RequestMessage, tracing: boolean | undefined): Promise<Response> {
    for (let attempt = 1; ; attempt++) {
      const response = await this.send(request, tracing);
      const { message } = response;
      if (message.kind !== 'error' || message.code !== 'unprepared' || attempt === MAX_PREPARES)
        return response;
      await this.send({ kind: 'prepare', query });
    }
  }

  /** For a statement that must succeed. */
  async rows(statement: Statement): Promise<(readonly Value[])[]> {
    const { error, pages } = await this.run(statement);
    if (error) throw new Error(`${statement.cql}: ${error.message}`);
    return pages.flat();
  }

  close(): void {
    this.#socket.destroy();
  }
}

/** The wire does not say what is frozen. Cassandra gives min and max of a timeuuid that type's old class. */
export function describeColumn({ name, type }: { name: string; type: CqlType }): string {
  const isOldTimeuuid = type.kind === 'custom' && type.className.endsWith('LegacyTimeUUIDType');
  return `${name} ${isOldTimeuuid ? 'timeuuid' : typeToCql(unfreeze(freeze(type)))}`;
}
