import type { Identity } from '@cql-explain/engine';
import {
  type BatchEntry,
  decodeRequest,
  type ExecuteMessage,
  type Frame,
  type FrameCodec,
  Opcode,
  type PrepareMessage,
  ProtocolError,
  peekStatement,
  type QueryMessage,
  type Request,
} from '@cql-explain/protocol';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Login } from '../connection/handshake.ts';
import { type ExplainContext, executeExplain, prepareExplain, queryExplain } from '../explain/statements.ts';
import { parseNodeRead, prepareNodeRead, runNodeRead } from '../one-node/node-tables.ts';
import type { Address } from '../options.ts';
import { errorReply, type Reply, unpreparedReply } from '../reply.ts';
import type { Shared } from '../shared.ts';
import { BatchPieces, cutsBatches } from './batch-pieces.ts';
import { isOwnId } from './prepared-statements.ts';
import { recognise } from './recognise.ts';

/** Work that needs the cluster before the client can be answered. */
export type Job = (asker: Asker) => Promise<Reply>;

export type Route = 'relay' | Reply | Job;

/** Decides, for one connection, which requests the server answers itself. Only those are decoded. */
export class Router {
  /** As the cluster last confirmed it. */
  keyspace: string | undefined;
  readonly #codec: FrameCodec;
  readonly #identity: Identity;
  readonly #address: Address;
  readonly #shared: Shared;
  readonly #pieces: BatchPieces | undefined;

  constructor(codec: FrameCodec, login: Login, address: Address, shared: Shared) {
    this.#codec = codec;
    this.#identity = login.identity;
    this.#address = address;
    this.#shared = shared;
    this.#pieces = cutsBatches(login.driverName) ? new BatchPieces(shared.maxRequestBytes) : undefined;
  }

  get awaitsBatchPieces(): boolean {
    return this.#pieces?.isOpen === true;
  }

  route(frame: Frame): Route {
    try {
      return this.#route(frame);
    } catch (error) {
      if (error instanceof ProtocolError) return errorReply('protocol-error', error.message);
      throw error;
    }
  }

  #route(frame: Frame): Route {
    if (frame.opcode === Opcode.startup || frame.opcode === Opcode.authResponse) {
      // Cassandra would accept a second login, and the caller would no longer be who we think.
      return errorReply(
        'protocol-error',
        'The connection is already initialized; open another to log in again',
      );
    }
    if (frame.opcode === Opcode.batch) return this.#routeBatch(frame);
    const statement = peekStatement(this.#codec, frame);
    if (statement === undefined) return 'relay';
    if (frame.opcode === Opcode.execute && !isOwnId(statement)) return 'relay';
    if (frame.opcode !== Opcode.execute && this.#isOrdinary(statement.toString())) return 'relay';

    const request = decodeRequest(this.#codec, frame);
    const { message } = request;
    if (message.kind === 'query') return this.#routeQuery({ ...request, message });
    if (message.kind === 'prepare') return this.#routePrepare({ ...request, message });
    return message.kind === 'execute' ? this.#routeExecute({ ...request, message }) : 'relay';
  }

  #isOrdinary(text: string): boolean {
    return recognise(text) === 'ordinary' && this.#pieces?.mayWant(text) !== true;
  }

  #routeQuery(request: Request<QueryMessage>): Route {
    const { message } = request;
    const keyspace = message.keyspace ?? this.keyspace;
    const piece = this.#pieces?.offer(message.query, request.version);
    if (piece?.kind === 'held') return piece.reply;
    const cql = piece?.kind === 'complete' ? piece.cql : message.query;
    const kind = piece?.kind === 'complete' ? 'explain' : recognise(cql);
    if (kind === 'explain')
      return (asker: Asker): Promise<Reply> => queryExplain(cql, request, this.#context(asker, keyspace));
    const read = kind === 'node-table' ? parseNodeRead(cql, keyspace) : undefined;
    return read === undefined
      ? 'relay'
      : (asker: Asker): Promise<Reply> => runNodeRead(read, request, asker, this.#address);
  }

  #routePrepare(request: Request<PrepareMessage>): Route {
    const { query, keyspace = this.keyspace } = request.message;
    const kind = recognise(query);
    if (kind === 'explain')
      return (asker: Asker): Promise<Reply> => prepareExplain(request, this.#context(asker, keyspace));
    const read = kind === 'node-table' ? parseNodeRead(query, keyspace) : undefined;
    return read === undefined
      ? 'relay'
      : (asker: Asker): Promise<Reply> => prepareNodeRead(read, asker, this.#shared.prepared);
  }

  #routeExecute(request: Request<ExecuteMessage>): Route {
    const { id } = request.message;
    const statement = this.#shared.prepared.get(id);
    if (statement?.kind === 'explain') {
      return (asker: Asker): Promise<Reply> =>
        executeExplain(statement, request, this.#context(asker, statement.keyspace));
    }
    const read = statement && parseNodeRead(statement.cql, undefined);
    return read === undefined
      ? unpreparedReply(id)
      : (asker: Asker): Promise<Reply> => runNodeRead(read, request, asker, this.#address);
  }

  #routeBatch(frame: Frame): Route {
    // Our statements and our ids all hold this word, and few other batches do.
    if (!/explain/i.test(this.#codec.body(frame).toString('latin1'))) return 'relay';
    const { message } = decodeRequest(this.#codec, frame);
    if (message.kind !== 'batch' || !message.entries.some(isOwnEntry)) return 'relay';
    return errorReply(
      'invalid',
      'A batch cannot hold EXPLAIN, only INSERT, UPDATE and DELETE; none of it was written. ' +
        'To explain the batch, send EXPLAIN BEGIN BATCH ... APPLY BATCH as one statement.',
    );
  }

  #context(asker: Asker, keyspace: string | undefined): ExplainContext {
    const { engine, prepared } = this.#shared;
    return { engine, prepared, asker, keyspace, identity: this.#identity };
  }
}

function isOwnEntry({ statement }: BatchEntry): boolean {
  return typeof statement === 'string' ? recognise(statement) === 'explain' : isOwnId(statement);
}
