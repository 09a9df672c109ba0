// Drivers connect to every node that system.peers and system.local name. Here they name only the server.
import { CqlSyntaxError, markersOf, parseCassandra, print, type SelectStatement } from '@cql-explain/grammar';
import type { ExecuteMessage, QueryMessage, Request, RowsMessage } from '@cql-explain/protocol';
import type { Value } from '@cql-explain/values';
import { encodeInet, encodeInt } from '@cql-explain/values/internal';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Address } from '../options.ts';
import type { Reply } from '../reply.ts';
import type { PreparedStatements } from '../routing/prepared-statements.ts';
import { qualify } from '../routing/qualify.ts';

export interface NodeRead {
  /** Names its keyspace. */
  readonly cql: string;
  readonly select: SelectStatement;
}

const ADDRESS_COLUMNS = new Set(['rpc_address', 'broadcast_address', 'listen_address']);
const PORT_COLUMN = 'rpc_port';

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

export async function runNodeRead(
  { cql, select }: NodeRead,
  request: Request<QueryMessage | ExecuteMessage>,
  asker: Asker,
  server: Address,
): Promise<Reply> {
  const query: QueryMessage = { ...request.message, kind: 'query', query: cql, skipMetadata: false };
  const response = await asker.ask(query, request.tracing);
  const { message } = response;
  if (message.kind !== 'rows' || typeof message.columns === 'number') return response;
  const names = message.columns.map(({ name }) => name);
  const rows =
    select.table.name === 'local'
      ? message.rows.map((row) => showServer(row, names, select, server))
      : await rowsOfNoPeers(select, query, asker);
  const columns = request.message.skipMetadata ? names.length : message.columns;
  return { ...response, message: { kind: 'rows', columns, rows } };
}

/** An aggregate of no rows is still a row, and the cluster knows best which. */
async function rowsOfNoPeers(
  select: SelectStatement,
  query: QueryMessage,
  asker: Asker,
): Promise<RowsMessage['rows']> {
  const { columns } = select;
  if (columns === '*' || select.groupBy.length > 0) return [];
  if (columns.every(({ selector }) => selector.kind === 'column')) return [];
  const bare = print({
    ...select,
    table: { ...select.table, keyspace: 'system' },
    where: [],
    orderBy: [],
    limit: undefined,
    perPartitionLimit: undefined,
    allowFiltering: false,
  });
  const values = query.names ? query.values : query.values?.slice(0, columns.flatMap(markersOf).length);
  const { message } = await asker.ask({
    ...query,
    query: `${bare} WHERE peer IN ()`,
    values,
    pagingState: undefined,
  });
  return message.kind === 'rows' ? message.rows : [];
}

function showServer(
  row: readonly Value[],
  names: readonly string[],
  select: SelectStatement,
  server: Address,
): Value[] {
  if (select.json)
    return row.map((cell) => cell && Buffer.from(showServerInJson(cell.toString(), select, server)));
  return row.map((cell, index) => {
    const column = sourceColumn(select, names[index] ?? '');
    if (ADDRESS_COLUMNS.has(column)) return encodeInet(server.host);
    return column === PORT_COLUMN ? encodeInt(server.port) : cell;
  });
}

function showServerInJson(json: string, select: SelectStatement, server: Address): string {
  return json.replace(/"(\w+)": ("[^"]*"|\d+|null)/g, (entry, name: string) => {
    const column = sourceColumn(select, name);
    if (ADDRESS_COLUMNS.has(column)) return `"${name}": "${server.host}"`;
    return column === PORT_COLUMN ? `"${name}": ${server.port}` : entry;
  });
}

/** The table's column behind a result's column; empty where that is an expression. */
function sourceColumn({ columns }: SelectStatement, name: string): string {
  const selector = columns === '*' ? undefined : columns.find(({ alias }) => alias === name)?.selector;
  if (selector === undefined) return name;
  return selector.kind === 'column' ? selector.name : '';
}
