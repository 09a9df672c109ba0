import type { Identity } from '@cql-explain/engine';
import {
  decodeRequest,
  type ExecuteMessage,
  type Frame,
  type FrameCodec,
  Opcode,
  type PrepareMessage,
  ProtocolError,
  peekBatch,
  peekStatement,
  type QueryMessage,
  type Request,
} from '@cql-explain/protocol';
import type { BoundValue } from '@cql-explain/values';
import type { Address } from '../address.ts';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Login } from '../connection/handshake.ts';
import { limitReply, withLimitName } from '../connection/refusals.ts';
import { type ExplainContext, executeExplain, prepareExplain, queryExplain } from '../explain/statements.ts';
import type { OwnWork } from '../observer.ts';
import { errorReply, type Reply, unpreparedReply } from '../reply.ts';
import type { Shared } from '../shared.ts';
import { type NodeRead, type NodeRequest, parseNodeRead, prepareNodeRead } from '../topology/node-read.ts';
import { BatchPieces, cutsBatches } from './batch-pieces.ts';
import { asksToAnalyze, type Excess, oversize, tooManyBytes } from './explain-size.ts';
import { isOwnId } from './prepared-statements.ts';
import { beginsWithExplain, type Recognised, recogniseBytes } from './recognise.ts';

/** Work that needs the cluster before the client can be answered. */
export interface Job {
  readonly work: OwnWork | 'schema-change';
  /** Whether it runs the client's statement. */
  readonly analyzes?: boolean;
  /** The memory that its request holds. */
  readonly bytes: number;
  run(asker: Asker): Promise<Reply>;
}

type Route = 'relay' | Reply | Job;

const NO_BATCH = errorReply(
  'invalid',
  'A batch cannot hold EXPLAIN, only INSERT, UPDATE and DELETE; none of it was written. ' +
    'To explain the batch, send EXPLAIN BEGIN BATCH ... APPLY BATCH as one statement.',
);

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
    this.#pieces = cutsBatches(login.driverName) ? new BatchPieces(shared.limits.maxExplainBytes) : undefined;
  }

  get awaitsBatchPieces(): boolean {
    return this.#pieces?.isOpen === true;
  }

  get bytesHeld(): number {
    return this.#pieces?.bytesHeld ?? 0;
  }

  /** The fast path: true if a glance shows that the request is the cluster's. Otherwise `route` decides. */
  isOrdinary(frame: Frame): boolean {
    try {
      if (frame.opcode === Opcode.batch) return !peekBatch(this.#codec, frame, isOwnEntry);
      const statement = peekStatement(this.#codec, frame);
      if (statement === undefined) return !isLogin(frame);
      if (frame.opcode === Opcode.execute) return !isOwnId(statement);
      return recogniseBytes(statement) === 'ordinary' && this.#pieces?.mayWant(statement.toString()) !== true;
    } catch (error) {
      if (error instanceof ProtocolError) return false;
      throw error;
    }
  }

  route(frame: Frame): Route {
    try {
      return this.#route(frame);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      return errorReply('protocol-error', withLimitName(this.#shared.observer, error, true).message);
    }
  }

  #route(frame: Frame): Route {
    if (isLogin(frame)) {
      // Cassandra would accept a second login, and the caller would no longer be who we think.
      return errorReply(
        'protocol-error',
        'The connection is already initialized; open another to log in again',
      );
    }
    if (frame.opcode === Opcode.batch) return peekBatch(this.#codec, frame, isOwnEntry) ? NO_BATCH : 'relay';

    const statement = peekStatement(this.#codec, frame);
    if (statement === undefined) return 'relay';
    const kind = frame.opcode === Opcode.execute ? 'ordinary' : recogniseBytes(statement);
    // Refused undecoded, unless it could begin a cut-up batch, whose other pieces must still be held.
    if (kind === 'explain' && this.#pieces === undefined) {
      const refusal = this.#refusal(tooManyBytes(statement.length, this.#shared.limits));
      if (refusal !== undefined) return refusal;
    }

    const request = decodeRequest(this.#codec, frame);
    const { message } = request;
    // Bound values are views of the body, and keep all of it in memory.
    const bytes = this.#codec.body(frame).length;
    if (message.kind === 'execute') return this.#routeExecute({ ...request, message }, bytes);
    if (message.kind !== 'query' && message.kind !== 'prepare') return 'relay';
    return message.kind === 'query'
      ? this.#routeQuery({ ...request, message }, kind, bytes)
      : this.#routePrepare({ ...request, message }, kind, bytes);
  }

  #routeQuery(request: Request<QueryMessage>, kind: Recognised, bytes: number): Route {
    const { message } = request;
    const keyspace = message.keyspace ?? this.keyspace;
    const piece = this.#pieces?.offer(message.query, request.version);
    if (piece?.kind === 'held') return piece.reply;
    const cql = piece?.kind === 'complete' ? piece.cql : message.query;
    if (kind === 'explain' || piece?.kind === 'complete') {
      return (
        this.#tooLarge(cql, message.values) ?? {
          work: 'explain',
          analyzes: message.pagingState === undefined && asksToAnalyze(cql),
          bytes: bytes + cql.length,
          run: (asker: Asker): Promise<Reply> => queryExplain(cql, request, this.#context(asker, keyspace)),
        }
      );
    }
    const read = kind === 'node-table' ? parseNodeRead(cql, keyspace) : undefined;
    return read === undefined ? 'relay' : this.#nodeRead(read, request, bytes);
  }

  #routePrepare(request: Request<PrepareMessage>, kind: Recognised, bytes: number): Route {
    const { query, keyspace = this.keyspace } = request.message;
    if (kind === 'explain') {
      return (
        this.#tooLarge(query) ?? {
          work: 'prepare',
          bytes,
          run: (asker: Asker): Promise<Reply> => prepareExplain(request, this.#context(asker, keyspace)),
        }
      );
    }
    const read = kind === 'node-table' ? parseNodeRead(query, keyspace) : undefined;
    if (read === undefined) return 'relay';
    const run = (asker: Asker): Promise<Reply> => prepareNodeRead(read, asker, this.#shared.prepared);
    return { work: 'node-table', bytes, run };
  }

  #routeExecute(request: Request<ExecuteMessage>, bytes: number): Route {
    const { message } = request;
    const statement = this.#shared.prepared.get(message.id);
    if (statement?.kind === 'explain') {
      return (
        this.#tooLarge(statement.cql, message.values) ?? {
          work: 'explain',
          analyzes: message.pagingState === undefined && statement.description.answer === 'actual',
          bytes,
          run: (asker: Asker): Promise<Reply> =>
            executeExplain(statement, request, this.#context(asker, statement.keyspace)),
        }
      );
    }
    const read = statement && parseNodeRead(statement.cql, undefined);
    return read === undefined ? unpreparedReply(message.id) : this.#nodeRead(read, request, bytes);
  }

  #nodeRead(read: NodeRead, request: NodeRequest, bytes: number): Job {
    const run = (asker: Asker): Promise<Reply> =>
      this.#shared.topology.read(read, request, asker, this.#address);
    return { work: 'node-table', bytes, run };
  }

  #tooLarge(cql: string, values: readonly BoundValue[] = []): Reply | undefined {
    return this.#refusal(oversize(cql, values, this.#shared.limits));
  }

  #refusal(excess: Excess | undefined): Reply | undefined {
    return excess && limitReply(this.#shared.observer, excess.limit, 'invalid', excess.text);
  }

  #context(asker: Asker, keyspace: string | undefined): ExplainContext {
    const { engine, prepared, limits, observer } = this.#shared;
    return { engine, prepared, limits, observer, asker, keyspace, identity: this.#identity };
  }
}

function isLogin({ opcode }: Frame): boolean {
  return opcode === Opcode.startup || opcode === Opcode.authResponse;
}

function isOwnEntry(statement: Buffer, isId: boolean): boolean {
  return isId ? isOwnId(statement) : beginsWithExplain(statement);
}
