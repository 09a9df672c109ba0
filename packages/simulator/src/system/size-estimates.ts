import { type TokenBounds, WHOLE_RING } from '@cql-explain/planner/internal';
import { encodeBigint, encodeText, MIN_TOKEN } from '@cql-explain/values/internal';
import type { Cluster } from '../cluster/cluster.ts';
import type { Node } from '../cluster/node.ts';
import type { ComputedRow } from '../contracts/index.ts';
import { dataSize } from '../storage/data-size.ts';
import type { TableStore } from '../storage/table-store.ts';
import { systemKeyspaces } from '../system-schema/index.ts';
import { computedRow } from './computed-row.ts';
import { tablesOf } from './node-rows.ts';

const SAMPLED_PARTITIONS = 100;

/** As on a real node, these cover only its own primary ranges. Unlike there, they are never stale. */
export function estimateRows(
  cluster: Cluster,
  node: Node,
  keyspaces: readonly string[] | undefined,
  rangeTypes: readonly string[],
): ComputedRow[] {
  const tables = tablesOf(cluster.schema).filter(
    ({ keyspace, virtual }) =>
      !virtual && !systemKeyspaces.keyspaces.has(keyspace) && (keyspaces?.includes(keyspace) ?? true),
  );
  return tables.flatMap((table) =>
    primaryRanges(cluster, node).flatMap((bounds) => {
      const store = node.store(table);
      const values = {
        keyspace_name: encodeText(table.keyspace),
        table_name: encodeText(table.name),
        range_start: encodeText(String(bounds.first - 1n)),
        range_end: encodeText(String(bounds.last === WHOLE_RING.last ? MIN_TOKEN : bounds.last)),
        partitions_count: encodeBigint(store.countPartitions(bounds)),
        mean_partition_size: encodeBigint(meanPartitionSize(store, bounds)),
      };
      return rangeTypes.map((type) => computedRow({ ...values, range_type: encodeText(type) }));
    }),
  );
}

/** The range that wraps around the ring comes as its two halves. */
function primaryRanges({ placement }: Cluster, node: Node): TokenBounds[] {
  const { positions } = placement.ring;
  const ends = [...positions, { token: WHOLE_RING.last, node: positions[0]?.node }];
  return ends.flatMap((end, at) => {
    const first = (positions[at - 1]?.token ?? MIN_TOKEN) + 1n;
    return end.node === node ? [{ first, last: end.token }] : [];
  });
}

function meanPartitionSize(store: TableStore, bounds: TokenBounds): number {
  let bytes = 0;
  let count = 0;
  for (const partition of store.partitions(bounds)) {
    bytes += partition.key.key.length + dataSize([partition.staticRow]) + dataSize(partition.rows());
    if (++count === SAMPLED_PARTITIONS) break;
  }
  return count === 0 ? 0 : Math.round(bytes / count);
}
