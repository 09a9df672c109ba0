import {
  type BoundStatement,
  type BoundWrite,
  findKeyspace,
  replicasOf,
  replicationFactor,
} from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import { estimatedFigure, unknownFigure } from '@cql-explain/report/internal';
import type { ClusterView } from '../cluster/catalog.ts';

/** The nodes that hold the statements' partitions. A write goes to all of them at any consistency level. */
export function plannedReplicas(
  write: BoundWrite,
  statements: readonly BoundStatement[],
  { schema, ring, coordinator }: ClusterView,
): Figure {
  const nodes = new Set<string>();
  let copies = 0;
  for (const { plan, keys } of statements) {
    const { replication } = findKeyspace(schema, plan.table.keyspace);
    const factor = replicationFactor(replication);
    if (factor === undefined) return unknownFigure();
    for (const { token } of keys) {
      const replicas = write.valuesUnknown ? undefined : replicasOf(ring, replication, token, coordinator);
      for (const { address } of replicas ?? []) nodes.add(address);
      if (!replicas) copies += factor;
    }
  }
  return estimatedFigure(Math.min(nodes.size + copies, ring.nodes.length));
}
