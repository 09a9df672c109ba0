import {
  applyDeletion,
  emptyRow,
  invalid,
  type Mutation,
  type PartitionKey,
  type Row,
  type Table,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import type { PartitionReader, Storage, WriteOptions } from '../contracts/index.ts';
import { logPartitionRead } from '../read/scan.ts';
import { compareKeys, partitionKeyOf, spanOf } from '../storage/order.ts';
import type { Partition } from '../storage/partition.ts';
import { sortedMap } from '../storage/sorted-map.ts';
import { isComputed } from '../system/computed-tables.ts';
import { CONTROL_KEYSPACE, controlNodes } from '../system/control-table.ts';
import { liveQuorum } from './availability.ts';
import type { Coordinator } from './coordinator.ts';
import { paxosRound } from './paxos.ts';
import { reconcile } from './repair.ts';
import { deliverQuietly, writeMutations } from './write.ts';

interface Levels {
  readonly consistency: Consistency;
  readonly serialConsistency: Consistency;
  readonly nowInSeconds: number;
}

/** The cluster's data as one request's statement sees it. */
export function createStorage(coordinator: Coordinator, levels: Levels): Storage {
  return {
    read: (table, partitionKey) => partitionReader(coordinator, table, partitionKeyOf(partitionKey)),
    partitions: (table) =>
      everyKey(coordinator, table).map((key) => partitionReader(coordinator, table, key)),
    write: (mutations, options) => write(coordinator, mutations, options, levels),
    backfill: (mutations) => deliverQuietly(coordinator, mutations),
    beginPaxos: (table, partitionKey) => beginPaxos(coordinator, table, partitionKeyOf(partitionKey), levels),
  };
}

function write(
  coordinator: Coordinator,
  mutations: readonly Mutation[],
  options: WriteOptions,
  levels: Levels,
): void {
  const { cluster, log } = coordinator;
  if (mutations.length > 0 && mutations.every(({ keyspace }) => keyspace === CONTROL_KEYSPACE)) {
    controlNodes(cluster, mutations, levels.nowInSeconds);
    return;
  }
  for (const { keyspace, table } of mutations) refuseIfComputed(cluster.table(keyspace, table));
  const [first] = mutations;
  if (options.type === 'CAS' && first) {
    log?.('CAS precondition is met; proposing client-requested updates');
    const table = cluster.table(first.keyspace, first.table);
    paxosRound(coordinator, 'PROPOSE', table, partitionKeyOf(first.partitionKey), levels.serialConsistency);
  }
  writeMutations(coordinator, mutations, levels.consistency, options);
  if (options.type === 'CAS') log?.('CAS applied successfully');
}

export function refuseIfComputed(table: Table): void {
  if (isComputed(table))
    throw invalid(`The simulator computes ${table.keyspace}.${table.name}, so it cannot be changed`);
}

function beginPaxos(
  coordinator: Coordinator,
  table: Table,
  key: PartitionKey,
  levels: Levels,
): PartitionReader {
  refuseIfComputed(table);
  const { contacts, needed } = paxosRound(coordinator, 'PREPARE', table, key, levels.serialConsistency);
  // A write that could never be committed must not be proposed.
  liveQuorum(coordinator, table, contacts, levels.consistency);
  coordinator.log?.('Reading existing values for CAS precondition');
  for (const replica of coordinator.log ? contacts.slice(0, needed) : []) {
    coordinator.ask(replica, {
      verb: 'READ',
      handle: (_, log) => logPartitionRead(log, table.name, 'names'),
    });
  }
  return partitionReader(coordinator, table, key);
}

function everyKey({ cluster }: Coordinator, table: Table): PartitionKey[] {
  const keys = sortedMap<PartitionKey, undefined>(compareKeys);
  for (const node of cluster.nodes) {
    for (const { key } of node.store(table).partitions(WHOLE_RING)) keys.set(key, undefined);
  }
  return keys.keysArray();
}

function partitionReader({ cluster, node }: Coordinator, table: Table, key: PartitionKey): PartitionReader {
  const current = (): Partition | undefined => {
    const replicas = cluster.replicas(table, key, node);
    const live = replicas.filter(({ state }) => state.up);
    return reconcile(live.length > 0 ? live : replicas, table, key);
  };
  const covered = (partition: Partition, row: Row): Row =>
    applyDeletion(row, partition.deletionOver(row.clustering));
  return {
    partitionKey: key.components,
    deletion: () => current()?.deletion ?? null,
    staticRow(): Row | undefined {
      const partition = current();
      if (!partition?.deletion) return partition?.staticRow;
      return applyDeletion(partition.staticRow ?? emptyRow([]), partition.deletion);
    },
    row(clustering): Row | undefined {
      const partition = current();
      const row = partition?.row(clustering);
      if (!partition || (!row && !partition.deletionOver(clustering))) return undefined;
      return covered(partition, row ?? emptyRow(clustering));
    },
    *rows(start, end): Generator<Row> {
      const partition = current();
      if (partition) for (const row of partition.rows(spanOf(start, end))) yield covered(partition, row);
    },
  };
}
