import { type Mutation, type PartitionKey, type Table, viewsOf } from '@cql-explain/planner/internal';
import type { WriteType } from '@cql-explain/protocol';
import type { Consistency } from '@cql-explain/values';
import type { Node } from '../cluster/node.ts';
import { RequestError, type WriteOptions } from '../contracts/index.ts';
import { byteLength, dataSize } from '../storage/data-size.ts';
import { partitionKeyOf } from '../storage/order.ts';
import { liveQuorum, timeoutMessage } from './availability.ts';
import type { Coordinator, Log, Quorum } from './coordinator.ts';
import { withCounterTotals } from './counters.ts';
import { reconcile } from './repair.ts';

const WRITE_TIMEOUT_MS = 2000;
const COUNTER_TIMEOUT_MS = 5000;
const BATCH_LOG_COPIES = 2;

interface RoutedMutation {
  readonly mutation: Mutation;
  readonly table: Table;
  readonly key: PartitionKey;
  readonly replicas: readonly Node[];
}

/** Sends mutations to all of their replicas, and waits for as many as the level needs. */
export function writeMutations(
  coordinator: Coordinator,
  mutations: readonly Mutation[],
  consistency: Consistency,
  { type, viewMutations = [] }: WriteOptions,
): void {
  if (mutations.length === 0) return;
  if (type !== 'CAS')
    coordinator.log?.(`Determining replicas for ${type === 'BATCH' ? 'atomic batch' : 'mutation'}`);
  const writes = mutations.map((mutation) => {
    const routed = route(coordinator, mutation);
    return { ...routed, ...liveQuorum(coordinator, routed.table, routed.replicas, consistency) };
  });
  const batchLog = type === 'BATCH' ? logBatch(coordinator, writes) : [];
  for (const write of writes) sendToReplicas(coordinator, write, type, viewMutations);
  deliverQuietly(coordinator, viewMutations);
  awaitAcknowledgements(coordinator, writes, consistency, type);
  for (const node of batchLog) {
    coordinator.ask(node, { verb: 'BATCH_REMOVE', handle: (_, log) => logLocalWrite(log, 'batches') });
  }
}

/** Writes with no consistency level and no trace. */
export function deliverQuietly(coordinator: Coordinator, mutations: readonly Mutation[]): void {
  for (const mutation of mutations) {
    const { table, key, replicas } = route(coordinator, mutation);
    for (const replica of replicas) replica.deliver(table, key, mutation);
  }
}

export function awaitAcknowledgements(
  coordinator: Coordinator,
  quorums: readonly Quorum[],
  consistency: Consistency,
  writeType: WriteType,
): void {
  const late = coordinator.wait(quorums, writeType === 'COUNTER' ? COUNTER_TIMEOUT_MS : WRITE_TIMEOUT_MS);
  if (!late) return;
  const { received, group } = late;
  coordinator.log?.(`Write timeout; received ${received} of ${group.needed} required replies`);
  const detail = { code: 'write-timeout', consistency, received, blockFor: group.needed, writeType } as const;
  throw new RequestError(detail, timeoutMessage(received));
}

export function logLocalWrite(log: Log, table: string): void {
  log?.('Appending to commitlog');
  log?.(`Adding to ${table} memtable`);
}

function route({ cluster, node }: Coordinator, mutation: Mutation): RoutedMutation {
  const table = cluster.table(mutation.keyspace, mutation.table);
  const key = partitionKeyOf(mutation.partitionKey);
  return { mutation, table, key, replicas: cluster.replicas(table, key, node) };
}

function sizeOf({ partitionKey, staticRow, rows }: Mutation): number {
  return byteLength(partitionKey) + dataSize([staticRow, ...rows]);
}

/** Gives the nodes that took the batch. No coordinator dies half way, so they never need to replay it. */
function logBatch(coordinator: Coordinator, writes: readonly RoutedMutation[]): Node[] {
  const others = coordinator.cluster.nodes.filter((node) => node.state.up && node !== coordinator.node);
  const contacts = others.length > 0 ? others.slice(0, BATCH_LOG_COPIES) : [coordinator.node];
  for (const node of contacts) {
    coordinator.ask(node, {
      verb: 'BATCH_STORE',
      requestBytes: () => writes.reduce((sum, { mutation }) => sum + sizeOf(mutation), 0),
      handle: (_, log) => logLocalWrite(log, 'batches'),
    });
  }
  const needed = contacts.length;
  awaitAcknowledgements(coordinator, [{ contacts, needed }], needed === 1 ? 'ONE' : 'TWO', 'BATCH_LOG');
  return contacts;
}

function sendToReplicas(
  coordinator: Coordinator,
  { mutation, table, key, replicas, contacts }: RoutedMutation & Quorum,
  type: WriteType,
  viewMutations: readonly Mutation[],
): void {
  const update = table.counter
    ? withCounterTotals(table, reconcile(contacts, table, key), mutation)
    : mutation;
  for (const replica of replicas) if (!replica.state.up) replica.deliver(table, key, update);
  for (const replica of contacts) {
    coordinator.ask(replica, {
      verb: type === 'CAS' ? 'PAXOS_COMMIT' : 'MUTATION',
      requestBytes: () => sizeOf(mutation),
      handle: (_, log) => {
        if (log) logReplicaWrite(coordinator, log, table, mutation, viewMutations);
        replica.deliver(table, key, update);
      },
    });
  }
}

function logReplicaWrite(
  { cluster }: Coordinator,
  log: NonNullable<Log>,
  table: Table,
  mutation: Mutation,
  viewMutations: readonly Mutation[],
): void {
  log('Appending to commitlog');
  const views = viewsOf(cluster.schema, table);
  if (views.length > 0) log('Creating materialized view mutations from base table replica');
  for (const { name } of views) {
    if (viewMutations.some((change) => change.table === name)) logLocalWrite(log, name);
  }
  log(`Adding to ${table.name} memtable`);
  const rows = mutation.staticRow ? [mutation.staticRow, ...mutation.rows] : mutation.rows;
  for (const { name, kind, column = '' } of table.indexes) {
    if (kind !== 'legacy') continue;
    const isKey = (table.columns.get(column)?.position ?? -1) >= 0;
    for (const row of rows) {
      if (isKey || row.columns.has(column)) log(`Adding to ${table.name}.${name} memtable`);
    }
  }
}
