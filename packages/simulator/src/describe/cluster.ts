import { isSystemKeyspace, type Keyspace, type Ring, replicasOf } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import {
  encodeText,
  listOf,
  type MapEntry,
  mapOf,
  NATIVE,
  packElements,
  packEntries,
} from '@cql-explain/values/internal';
import { STORAGE_PORT } from '../cluster/node.ts';
import type { ExecutionContext } from '../contracts/execution.ts';

export interface Description {
  readonly columns: readonly { readonly name: string; readonly type: CqlType }[];
  readonly rows: readonly (readonly Buffer[])[];
}

/** With a user's keyspace in use, it also says which nodes hold the range that ends at each token. */
export function describeCluster({
  clusterName,
  keyspace: name,
  schema,
  ring,
}: ExecutionContext): Description {
  const columns = ['cluster', 'partitioner', 'snitch'].map((column) => ({ name: column, type: NATIVE.text }));
  const row = [clusterName, 'Murmur3Partitioner', 'DynamicEndpointSnitch'].map(encodeText);
  const keyspace = name === undefined || isSystemKeyspace(name) ? undefined : schema.keyspaces.get(name);
  if (!keyspace) return { columns, rows: [row] };
  return {
    columns: [
      ...columns,
      { name: 'range_ownership', type: mapOf(NATIVE.text, listOf(NATIVE.text, true), true) },
    ],
    rows: [[...row, ownership(ring, keyspace)]],
  };
}

function ownership(ring: Ring, { replication }: Keyspace): Buffer {
  const entries = ring.positions.map(({ token, node }): MapEntry => {
    const replicas = replicasOf(ring, replication, token, node) ?? [];
    return [
      encodeText(String(token)),
      packElements(replicas.map(({ address }) => encodeText(`/${address}:${STORAGE_PORT}`))),
    ];
  });
  return packEntries(entries.sort(([a], [b]) => Buffer.compare(a, b)));
}
