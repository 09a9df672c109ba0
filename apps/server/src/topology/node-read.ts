// Drivers connect to every node that system.local, peers and peers_v2 name, so reads of those are ours.
import { CqlSyntaxError, parseCassandra, type SelectStatement } from '@cql-explain/grammar';
import type { ExecuteMessage, QueryMessage, Request, RowsMessage } from '@cql-explain/protocol';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Reply } from '../reply.ts';
import type { PreparedStatements } from '../routing/prepared-statements.ts';
import { qualify } from '../routing/qualify.ts';

export interface NodeRead {
  /** Names its keyspace. */
  readonly cql: string;
  readonly select: SelectStatement;
}

export type NodeRequest = Request<QueryMessage | ExecuteMessage>;

export type NodeRows = Pick<RowsMessage, 'rows' | 'pagingState'>;

/** For a statement recognised as `node-table`: undefined if it is not the system keyspace's, or is not CQL. */
export function parseNodeRead(cql: string, keyspace: string | undefined): NodeRead | undefined {
  if (keyspace !== 'system' && !/system/i.test(cql)) return undefined;
  try {
    const select = parseCassandra(cql);
    if (select.kind !== 'select' || (select.table.keyspace ?? keyspace) !== 'system') return undefined;
    return { cql: qualify(cql, [select.table], keyspace), select };
  } catch (error) {
    if (error instanceof CqlSyntaxError) return undefined;
    throw error;
  }
}

/** The id is ours: by the cluster's id, an execution would go straight through. */
export async function prepareNodeRead(
  { cql }: NodeRead,
  asker: Asker,
  prepared: PreparedStatements,
): Promise<Reply> {
  const response = await asker.ask({ kind: 'prepare', query: cql });
  if (response.message.kind !== 'prepared') return response;
  return { ...response, message: { ...response.message, id: prepared.add({ kind: 'node-table', cql }) } };
}

/** Runs the read on the cluster, and answers with what `rewrite` makes of its rows. */
export async function runNodeRead(
  { cql }: NodeRead,
  request: NodeRequest,
  asker: Asker,
  rewrite: (found: NodeRows, names: readonly string[], query: QueryMessage) => NodeRows | Promise<NodeRows>,
): Promise<Reply> {
  const query: QueryMessage = { ...request.message, kind: 'query', query: cql, skipMetadata: false };
  const response = await asker.ask(query, request.tracing);
  const { message } = response;
  if (message.kind !== 'rows' || typeof message.columns === 'number') return response;
  const names = message.columns.map(({ name }) => name);
  const { rows, pagingState } = await rewrite(message, names, query);
  const columns = request.message.skipMetadata ? names.length : message.columns;
  return { ...response, message: { kind: 'rows', columns, rows, pagingState } };
}
