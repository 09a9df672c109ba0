// QUERY, PREPARE and EXECUTE of the statements that go to the engine.
import { type Caller, type Description, ExplainError, type Identity } from '@cql-explain/engine';
import { parse, type QualifiedName } from '@cql-explain/grammar';
import type {
  ColumnSpec,
  ExecuteMessage,
  PrepareMessage,
  QueryMessage,
  Request,
} from '@cql-explain/protocol';
import type { Asker } from '../connection/borrowed-stream.ts';
import { limitReply } from '../connection/refusals.ts';
import { type Reply, unpreparedReply } from '../reply.ts';
import { oversize } from '../routing/explain-size.ts';
import { idOf, MAX_PREPARED_CHARACTERS, type PreparedExplain } from '../routing/prepared-statements.ts';
import { qualify } from '../routing/qualify.ts';
import type { Shared } from '../shared.ts';
import { answerReply, answersWithPlan, failureReply } from './answer-reply.ts';
import { PLAN_COLUMNS } from './report-text.ts';
import { metadataId, withNeededColumns, withoutColumns } from './result-metadata.ts';
import { sessionOver } from './session.ts';

export interface ExplainContext extends Pick<Shared, 'engine' | 'prepared' | 'limits' | 'observer'> {
  readonly asker: Asker;
  readonly identity: Identity;
  /** For tables that name none. */
  readonly keyspace: string | undefined;
}

export function queryExplain(
  cql: string,
  request: Request<QueryMessage>,
  context: ExplainContext,
): Promise<Reply> {
  return orFailure(request, async () => {
    const reply = await run(cql, request, context);
    const { message } = reply;
    return message.kind === 'rows' && request.message.skipMetadata
      ? { ...reply, message: withoutColumns(message) }
      : reply;
  });
}

export function prepareExplain(request: Request<PrepareMessage>, context: ExplainContext): Promise<Reply> {
  return orFailure(request, async () => {
    const { query } = request.message;
    const description = await context.engine.describe(query, callerOf(request, context));
    // A driver prepares again under whatever keyspace it is using by then, and insists on the same id.
    const tables = tablesOf(query);
    const cql = qualify(query, tables, context.keyspace);
    // The keyspaces make it longer, and it must not be prepared only to fail each time that it runs.
    const past = oversize(cql, [], context.limits);
    if (past !== undefined) return limitReply(context.observer, past.limit, 'invalid', past.text);
    const keyspace = tables[0] && (tables[0].keyspace ?? context.keyspace);
    const earlier = context.prepared.get(idOf(cql));
    const revised =
      earlier?.kind === 'explain' && (earlier.revised || !isSame(earlier.description, description));
    const id = context.prepared.addExplain({ kind: 'explain', cql, keyspace, description, revised });
    if (id === undefined) {
      const text =
        'The server has no room for another prepared EXPLAIN until one has been unused for a minute: ' +
        `the limit is ${context.limits.maxPreparedExplains} statements or ${MAX_PREPARED_CHARACTERS} characters`;
      return limitReply(context.observer, 'maxPreparedExplains', 'overloaded', text);
    }
    const columns = columnsOf(description, request);
    return {
      message: {
        kind: 'prepared',
        id,
        resultMetadataId: metadataId(columns),
        variables: description.variables,
        partitionKeyIndexes: [],
        columns: columns.length === 0 ? 0 : columns,
      },
    };
  });
}

export function executeExplain(
  statement: PreparedExplain,
  request: Request<ExecuteMessage>,
  context: ExplainContext,
): Promise<Reply> {
  return orFailure(request, async () => {
    // After a schema change, the client's values may be encoded for types that are gone.
    const description = await context.engine.describe(statement.cql, callerOf(request, context));
    if (!isSame(statement.description, description)) return unpreparedReply(request.message.id);
    const reply = await run(statement.cql, request, context);
    if (reply.message.kind !== 'rows') return reply;
    const columns = columnsOf(description, request);
    const promised = statement.revised && columns.length > 0 ? undefined : columns;
    return { ...reply, message: withNeededColumns(reply.message, request, promised) };
  });
}

async function run(
  cql: string,
  request: Request<QueryMessage | ExecuteMessage>,
  context: ExplainContext,
): Promise<Reply> {
  const { values = [], names, consistency, serialConsistency, pagingState, timestamp } = request.message;
  const { pageSize = 0 } = request.message;
  const answer = await context.engine.execute(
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
    callerOf(request, context),
  );
  return answerReply(answer, request);
}

function callerOf(
  { version, message }: Request<QueryMessage | PrepareMessage | ExecuteMessage>,
  context: ExplainContext,
): Caller {
  const { asker, identity, keyspace } = context;
  return { session: sessionOver(asker, version, message), identity, keyspace, signal: asker.signal };
}

async function orFailure(request: Request, work: () => Promise<Reply>): Promise<Reply> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof ExplainError) return failureReply(error, request);
    throw error;
  }
}

function tablesOf(cql: string): QualifiedName[] {
  const parsed = parse(cql);
  if (parsed.kind !== 'explain') return [];
  const { statement } = parsed;
  return statement.kind === 'batch' ? statement.statements.map(({ table }) => table) : [statement.table];
}

function columnsOf(description: Description, request: Request): readonly ColumnSpec[] {
  return answersWithPlan(description.answer, request) ? PLAN_COLUMNS : description.columns;
}

function isSame(a: Description, b: Description): boolean {
  return (
    metadataId(a.variables).equals(metadataId(b.variables)) &&
    metadataId(a.columns).equals(metadataId(b.columns))
  );
}
