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
import type { Line, Statement } from '../explain/explainer.ts';
import { type Packet, pack } from '../explain/packet.ts';
import { bytesHeldBy, runTask } from '../explain/statements.ts';
import type { OwnWork } from '../observer.ts';
import { errorReply, type PackedReply, type Reply, unpreparedReply } from '../reply.ts';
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
  run(stream: Asker & Line): Promise<Reply | PackedReply>;
}

type Route = 'relay' | Reply | Job;

const NO_BATCH = errorReply(
  'invalid',
  'A batch cannot hold EXPLAIN, only INSERT, UPDATE and DELETE; none of it was written. ' +
    'To explain the batch, send EXPLAIN BEGIN BATCH ... APPLY BATCH as one statement.',
);

let lastConnection = 0;

/** Decides, for one connection, which requests the server answers itself. Only those are decoded. */
export class Router {
  /** As the cluster last confirmed it. */
  keyspace: string | undefined;
  readonly #connection = ++lastConnection;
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
    const packet = pack(this.#codec, frame);
    if (message.kind === 'execute') return this.#routeExecute({ ...request, message }, packet);
    if (message.kind !== 'query' && message.kind !== 'prepare') return 'relay';
    return message.kind === 'query'
      ? this.#routeQuery({ ...request, message }, kind, packet)
      : this.#routePrepare(message, kind, packet);
  }

  #routeQuery(request: Request<QueryMessage>, kind: Recognised, packet: Packet): Route {
    const { message } = request;
    const keyspace = message.keyspace ?? this.keyspace;
    const piece = this.#pieces?.offer(message.query, request.version);
    if (piece?.kind === 'held') return piece.reply;
    const cql = piece?.kind === 'complete' ? piece.cql : message.query;
    if (kind === 'explain' || piece?.kind === 'complete') {
      return (
        this.#tooLarge(cql, message.values) ?? {
          ...this.#engineJob({ kind: 'query', cql }, packet, keyspace),
          analyzes: message.pagingState === undefined && asksToAnalyze(cql),
        }
      );
    }
    const read = kind === 'node-table' ? parseNodeRead(cql, keyspace) : undefined;
    return read === undefined ? 'relay' : this.#nodeRead(read, request, packet);
  }

  #routePrepare(message: PrepareMessage, kind: Recognised, packet: Packet): Route {
    const { query, keyspace = this.keyspace } = message;
    if (kind === 'explain')
      return this.#tooLarge(query) ?? this.#engineJob({ kind: 'prepare' }, packet, keyspace);
    const read = kind === 'node-table' ? parseNodeRead(query, keyspace) : undefined;
    if (read === undefined) return 'relay';
    const run = (asker: Asker): Promise<Reply> => prepareNodeRead(read, asker, this.#shared.prepared);
    return { work: 'node-table', bytes: packet.body.length, run };
  }

  #routeExecute(request: Request<ExecuteMessage>, packet: Packet): Route {
    const { message } = request;
    const prepared = this.#shared.prepared.get(message.id);
    if (prepared?.kind === 'explain') {
      return (
        this.#tooLarge(prepared.cql, message.values) ?? {
          ...this.#engineJob({ kind: 'execute', prepared }, packet, prepared.keyspace),
          analyzes: message.pagingState === undefined && prepared.description.answer === 'actual',
        }
      );
    }
    const read = prepared && parseNodeRead(prepared.cql, undefined);
    return read === undefined ? unpreparedReply(message.id) : this.#nodeRead(read, request, packet);
  }

  #engineJob(statement: Statement, request: Packet, keyspace: string | undefined): Job {
    const task = { statement, request, keyspace, identity: this.#identity, connection: this.#connection };
    return {
      work: statement.kind === 'prepare' ? 'prepare' : 'explain',
      bytes: bytesHeldBy(task),
      run: (line: Line): Promise<Reply | PackedReply> => runTask(task, line, this.#shared),
    };
  }

  #nodeRead(read: NodeRead, request: NodeRequest, { body }: Packet): Job {
    const run = (asker: Asker): Promise<Reply> =>
      this.#shared.topology.read(read, request, asker, this.#address);
    // Bound values are views of the body, and keep all of it in memory.
    return { work: 'node-table', bytes: body.length, run };
  }

  #tooLarge(cql: string, values: readonly BoundValue[] = []): Reply | undefined {
    return this.#refusal(oversize(cql, values, this.#shared.limits));
  }

  #refusal(excess: Excess | undefined): Reply | undefined {
    return excess && limitReply(this.#shared.observer, excess.limit, 'invalid', excess.text);
  }
}

function isLogin({ opcode }: Frame): boolean {
  return opcode === Opcode.startup || opcode === Opcode.authResponse;
}

function isOwnEntry(statement: Buffer, isId: boolean): boolean {
  return isId ? isOwnId(statement) : beginsWithExplain(statement);
}
