import type { PartitionKey, Table, TokenBounds } from '@cql-explain/planner/internal';
import type { Node } from '../cluster/node.ts';
import { startOfToken } from '../storage/order.ts';
import type { Partition } from '../storage/partition.ts';
import { TableStore } from '../storage/table-store.ts';

// Nodes know which partitions they missed, so comparing replicas needs no digest of the data.

function isStale(node: Node, table: Table, key: PartitionKey): boolean {
  return node.store(table).missed.has(key);
}

/** The partitions within the bounds on which these replicas may disagree. */
export function disputedKeys(replicas: readonly Node[], table: Table, bounds: TokenBounds): PartitionKey[] {
  if (replicas.length < 2) return [];
  const [from, to] = [startOfToken(bounds.first), startOfToken(bounds.last + 1n)];
  return replicas.flatMap((node) => node.store(table).missed.getRange(from, to)).map(([key]) => key);
}

/** What these replicas together know of a partition. */
export function reconcile(replicas: readonly Node[], table: Table, key: PartitionKey): Partition | undefined {
  const current = replicas.find((node) => !isStale(node, table, key));
  if (current) return current.store(table).partition(key);
  const merged = new TableStore({ ...table, indexes: [] });
  for (const node of replicas) {
    const partition = node.store(table).partition(key);
    if (partition) merged.apply(key, partition.contents());
  }
  return merged.partition(key);
}

/** Writes the reconciled partition to those of the replicas that are stale, and names them. */
export function repair(replicas: readonly Node[], table: Table, key: PartitionKey): Node[] {
  const stale = replicas.filter((node) => isStale(node, table, key));
  if (stale.length === 0) return [];
  const contents = reconcile(replicas, table, key)?.contents();
  for (const node of stale) {
    if (contents) node.store(table).apply(key, contents);
    if (stale.length < replicas.length) node.store(table).missed.delete(key);
  }
  return stale;
}
