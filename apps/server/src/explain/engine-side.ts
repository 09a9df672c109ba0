// QUERY, PREPARE and EXECUTE as the engine's side handles them: from a request's bytes to its answer's.
import { type Caller, type Engine, ExplainError } from '@cql-explain/engine';
import { parse, type QualifiedName } from '@cql-explain/grammar';
import {
  decodeRequest,
  type ExecuteMessage,
  encodeResponse,
  FrameCodec,
  type QueryMessage,
  type Request,
} from '@cql-explain/protocol';
import { errorCodeOf, type Reply, unpreparedReply } from '../reply.ts';
import type { PreparedExplain } from '../routing/prepared-statements.ts';
import { qualify } from '../routing/qualify.ts';
import { answerReply, failureReply } from './answer-reply.ts';
import type { Described, Line, Outcome, Task } from './explainer.ts';
import { pack, unpack } from './packet.ts';
import { columnsOf, isSameShape, withNeededColumns, withoutColumns } from './result-metadata.ts';
import { sessionOver } from './session.ts';

export async function answerTask(engine: Engine, task: Task, line: Line): Promise<Outcome> {
  const codec = new FrameCodec();
  const request = decodeRequest(codec, unpack(codec, task.request));
  const result = await perform(engine, task, request, line).catch((error: unknown) => {
    if (error instanceof ExplainError) return failureReply(error, request);
    throw error;
  });
  if ('description' in result) return result;
  const { version, stream } = request;
  const frame = encodeResponse(codec, { ...result, version, stream });
  return { packet: pack(codec, frame), errorCode: errorCodeOf(result) };
}

async function perform(engine: Engine, task: Task, request: Request, line: Line): Promise<Reply | Described> {
  const { statement, identity, keyspace } = task;
  const { message } = request;
  if (message.kind !== 'query' && message.kind !== 'prepare' && message.kind !== 'execute') {
    throw new Error(`The engine was handed a request of the kind ${message.kind}`);
  }
  const caller = { session: sessionOver(line, request, message), identity, keyspace, signal: line.signal };
  if (message.kind === 'prepare') return describe(engine, message.query, caller);
  if (message.kind === 'query' && statement.kind === 'query') {
    return query(engine, statement.cql, { ...request, message }, caller);
  }
  if (message.kind === 'execute' && statement.kind === 'execute') {
    return execute(engine, statement.prepared, { ...request, message }, caller);
  }
  throw new Error(`The engine was handed a ${statement.kind} with a request of the kind ${message.kind}`);
}

async function query(
  engine: Engine,
  cql: string,
  request: Request<QueryMessage>,
  caller: Caller,
): Promise<Reply> {
  const reply = await run(engine, cql, request, caller);
  const { message } = reply;
  return message.kind === 'rows' && request.message.skipMetadata
    ? { ...reply, message: withoutColumns(message) }
    : reply;
}

async function describe(engine: Engine, text: string, caller: Caller): Promise<Described> {
  const description = await engine.describe(text, caller);
  // A driver prepares again under whatever keyspace it is using by then, and insists on the same id.
  const tables = tablesOf(text);
  const keyspace = tables[0] && (tables[0].keyspace ?? caller.keyspace);
  return { cql: qualify(text, tables, caller.keyspace), keyspace, description };
}

async function execute(
  engine: Engine,
  prepared: PreparedExplain,
  request: Request<ExecuteMessage>,
  caller: Caller,
): Promise<Reply> {
  // After a schema change, the client's values may be encoded for types that are gone.
  const description = await engine.describe(prepared.cql, caller);
  if (!isSameShape(prepared.description, description)) return unpreparedReply(request.message.id);
  const reply = await run(engine, prepared.cql, request, caller);
  if (reply.message.kind !== 'rows') return reply;
  const columns = columnsOf(description, request.version);
  const promised = prepared.revised && columns.length > 0 ? undefined : columns;
  return { ...reply, message: withNeededColumns(reply.message, request, promised) };
}

async function run(
  engine: Engine,
  cql: string,
  request: Request<QueryMessage | ExecuteMessage>,
  caller: Caller,
): Promise<Reply> {
  const { values = [], names, consistency, serialConsistency, pagingState, timestamp } = request.message;
  const { pageSize = 0 } = request.message;
  const answer = await engine.execute(
    {
      cql,
      values: names ? new Map(names.map((name, index) => [name, values[index] ?? null])) : values,
      consistency,
      serialConsistency,
      // Cassandra takes any size below 1 to mean no paging.
      pageSize: pageSize > 0 ? pageSize : undefined,
      pagingState,
      timestamp,
    },
    caller,
  );
  return answerReply(answer, request);
}

function tablesOf(cql: string): QualifiedName[] {
  const parsed = parse(cql);
  if (parsed.kind !== 'explain') return [];
  const { statement } = parsed;
  return statement.kind === 'batch' ? statement.statements.map(({ table }) => table) : [statement.table];
}
