import { markersOf, print, type SelectStatement } from '@cql-explain/grammar';
import type { ClusterEvent, QueryMessage, RowsMessage } from '@cql-explain/protocol';
import type { Address } from '../address.ts';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Reply } from '../reply.ts';
import { type NodeRead, type NodeRequest, runNodeRead } from './node-read.ts';
import { replaceCells } from './replace-cells.ts';
import { SchemaAgreement } from './schema-agreement.ts';
import type { Topology } from './topology.ts';

/** The server is the only node that clients see. */
export function oneNode(schemaAgreementMs = 5000): Topology {
  const agreement = new SchemaAgreement(schemaAgreementMs);
  return {
    read,
    event: (event: ClusterEvent): ClusterEvent | undefined =>
      event.type === 'SCHEMA_CHANGE' ? event : undefined,
    afterSchemaChange: (result: Reply, asker: Asker): Promise<Reply> =>
      agreement.afterAgreement(result, asker),
  };
}

function read(
  nodeRead: NodeRead,
  request: NodeRequest,
  asker: Asker,
  { host, port }: Address,
): Promise<Reply> {
  const { select } = nodeRead;
  const shown = { rpc_address: host, broadcast_address: host, listen_address: host, rpc_port: port };
  return runNodeRead(nodeRead, request, asker, async ({ rows }, names, query) => ({
    rows:
      select.table.name === 'local'
        ? replaceCells(rows, names, select, shown)
        : await rowsOfNoPeers(select, query, asker),
  }));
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
