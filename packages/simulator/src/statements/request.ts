import type { WritePlan } from '@cql-explain/planner/internal';
import type { NodeAddress, QueryParameters } from '@cql-explain/protocol';
import type { BoundValue } from '@cql-explain/values';
import { CLUSTER_NAME, DATACENTER, type Node } from '../cluster/node.ts';
import type { Executable, ExecutionContext, StatementResult } from '../contracts/index.ts';
import type { Coordinator } from '../coordinator/coordinator.ts';
import { createStorage } from '../coordinator/storage.ts';
import { buildView } from '../write/index.ts';

/** Where a client can reach each node. Undefined for a node that it cannot reach. */
export type Endpoints = (node: Node) => NodeAddress | undefined;

/** Who asks, and how they came in. */
export interface Caller {
  readonly role: string | undefined;
  readonly keyspace: string | undefined;
  readonly endpoints: Endpoints;
}

/** An execution context, with what only the simulator's core needs. */
export interface Request extends ExecutionContext {
  readonly coordinator: Coordinator;
  readonly endpoints: Endpoints;
}

export interface Runnable extends Omit<Executable, 'execute'> {
  /** Set for a write, which can then be part of a BATCH request. */
  readonly plan?: WritePlan;
  execute(request: Request): StatementResult;
}

export function createRequest(
  coordinator: Coordinator,
  { role, keyspace, endpoints }: Caller,
  options: QueryParameters,
  values: readonly BoundValue[],
): Request {
  const { cluster } = coordinator;
  const { consistency, serialConsistency = 'SERIAL', pageSize = 0 } = options;
  const nowInSeconds = options.nowInSeconds ?? Math.floor(cluster.clock.millis() / 1000);
  const storage = createStorage(coordinator, { consistency, serialConsistency, nowInSeconds });
  return {
    coordinator,
    endpoints,
    schema: cluster.schema,
    keyspace,
    role,
    values,
    clock: cluster.clock,
    consistency,
    serialConsistency,
    timestamp: options.timestamp ?? cluster.clock.micros(),
    nowInSeconds,
    pageSize: pageSize > 0 ? pageSize : undefined,
    pagingState: options.pagingState,
    clusterName: CLUSTER_NAME,
    datacenter: DATACENTER,
    nodeCount: cluster.nodes.length,
    ring: cluster.placement.ring,
    storage,
    warn: (message) => coordinator.warnings.push(message),
    trace: (activity) => coordinator.log?.(activity),
    canUnmask: (table) => cluster.access.canUnmask(role, table),
    changeSchema(schema, change): void {
      const before = cluster.schema.keyspaces.get(change.keyspace);
      cluster.changeSchema(schema, change);
      for (const table of schema.keyspaces.get(change.keyspace)?.tables.values() ?? []) {
        if (table.view && !before?.tables.has(table.name))
          buildView(table, { schema, storage, nowInSeconds });
      }
      cluster.access.schemaChanged(change, role);
    },
  };
}
