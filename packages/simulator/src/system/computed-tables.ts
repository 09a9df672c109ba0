import type { Schema, Table } from '@cql-explain/planner/internal';
import { decodeText } from '@cql-explain/values/internal';
import type { ComputedRow } from '../contracts/index.ts';
import type { Coordinator } from '../coordinator/coordinator.ts';
import type { Read } from '../read/command.ts';
import type { Endpoints } from '../statements/request.ts';
import type { TableStore } from '../storage/table-store.ts';
import { schemaTableRows, systemKeyspaces } from '../system-schema/index.ts';
import { storeOf } from './computed-row.ts';
import { CONTROL_KEYSPACE, controlRows } from './control-table.ts';
import { builtIndexRows, builtViewRows, localRow, peerRows } from './node-rows.ts';
import { estimateRows } from './size-estimates.ts';
import { traceStore } from './trace-rows.ts';

/** Drivers read the whole schema after each change, and a schema never changes in place. */
const schemaStores = new WeakMap<Schema, Map<Table, TableStore>>();

/** Whether the table's rows come from the cluster's state, not from writes. */
export function isComputed({ keyspace }: Table): boolean {
  return keyspace === CONTROL_KEYSPACE || systemKeyspaces.keyspaces.has(keyspace);
}

/** The present contents of a computed table, or at least the partitions that the read names. */
export function computedTable(
  coordinator: Coordinator,
  endpoints: Endpoints,
  read: Read,
): TableStore | undefined {
  const { table } = read.plan;
  if (!isComputed(table)) return undefined;
  const { schema, traces } = coordinator.cluster;
  if (table.keyspace === 'system_traces') return traceStore(table, traces.find(keysOf(read)));
  const stores = schemaStores.get(schema) ?? new Map<Table, TableStore>();
  const cached = stores.get(table);
  if (cached) return cached;
  const schemaRows = schemaTableRows(schema, table);
  if (!schemaRows) return storeOf(table, rowsOf(coordinator, endpoints, read));
  const store = storeOf(table, schemaRows);
  schemaStores.set(schema, stores.set(table, store));
  return store;
}

function keysOf({ bound: { partitions } }: Read): Buffer[] | undefined {
  return partitions.kind === 'keys' ? partitions.keys.map(({ key }) => key) : undefined;
}

function rowsOf({ cluster, node }: Coordinator, endpoints: Endpoints, read: Read): Iterable<ComputedRow> {
  const { table } = read.plan;
  if (table.keyspace === 'system_auth') return cluster.access.tableRows(table);
  switch (`${table.keyspace}.${table.name}`) {
    case 'system.local':
      return [localRow(cluster, node, endpoints)];
    case 'system.peers':
    case 'system.peers_v2':
      return peerRows(cluster, node, endpoints);
    case 'system.size_estimates':
      return estimateRows(cluster, node, keysOf(read)?.map(decodeText), ['primary']);
    case 'system.table_estimates':
      return estimateRows(cluster, node, keysOf(read)?.map(decodeText), ['local_primary', 'primary']);
    case 'system.IndexInfo':
      return builtIndexRows(cluster.schema);
    case 'system.built_views':
      return builtViewRows(cluster.schema);
    case `${CONTROL_KEYSPACE}.nodes`:
      return controlRows(cluster);
    default:
      return [];
  }
}
