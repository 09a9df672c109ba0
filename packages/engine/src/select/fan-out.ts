import { mergeRanges, nodesContacted } from '@cql-explain/cost-model/internal';
import {
  type BoundSelect,
  type RingNode,
  rangesWithin,
  replicasOf,
  requiredReplicas,
  type SelectPlan,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import { estimatedFigure, exactFigure, unknownFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';

/** Where a SELECT's reads go, by the ring and the consistency level. */
export interface FanOut {
  /** Undefined for an unknown replication strategy. */
  readonly replicasPerRead: number | undefined;
  /** For each partition or range in the order of reading, the nodes that may answer. */
  readonly replicaSets: readonly (readonly RingNode[])[] | undefined;
}

/** `bound` is undefined where the markers have no values. */
export function fanOut(
  plan: SelectPlan,
  bound: BoundSelect | undefined,
  { cluster, request }: ExplainContext,
): FanOut {
  const { ring, coordinator, schema } = cluster;
  const replication = schema.keyspaces.get(plan.table.keyspace)?.replication;
  if (plan.table.virtual || replication?.strategy === 'local')
    return { replicasPerRead: 1, replicaSets: [[coordinator]] };
  const quotas = replication && requiredReplicas(request.consistency, replication, coordinator.datacenter);
  if (!replication || !quotas) return { replicasPerRead: undefined, replicaSets: undefined };

  const replicasPerRead = quotas.reduce((sum, { count }) => sum + count, 0);
  function eligible(replicas: readonly RingNode[]): RingNode[] {
    return replicas.filter((node) =>
      quotas?.some(({ datacenter }) => (datacenter ?? node.datacenter) === node.datacenter),
    );
  }
  if (bound?.empty) return { replicasPerRead, replicaSets: [] };

  const partitions =
    bound?.partitions ?? (plan.reach === 'ring' ? { kind: 'range', bounds: WHOLE_RING } : undefined);
  if (partitions?.kind === 'range') {
    const ranges = rangesWithin(ring, replication, partitions.bounds, coordinator)?.map((range) => ({
      ...range,
      replicas: eligible(range.replicas),
    }));
    return {
      replicasPerRead,
      replicaSets: ranges && mergeRanges(ranges, replicasPerRead).map(({ replicas }) => replicas),
    };
  }
  const sets = partitions?.keys.map(({ token }) => replicasOf(ring, replication, token, coordinator));
  return {
    replicasPerRead,
    replicaSets: sets?.every((set) => set !== undefined) ? sets.map(eligible) : undefined,
  };
}

/** The reads that are made before LIMIT ends the statement. */
export function readsMade({ replicaSets }: FanOut, shareRead: number): number {
  return Math.ceil((replicaSets?.length ?? 1) * shareRead);
}

export function expectedReplicas(plan: SelectPlan, fan: FanOut, shareRead: number): Figure {
  const { replicaSets, replicasPerRead } = fan;
  if (replicasPerRead === undefined) return unknownFigure();
  if (replicaSets === undefined)
    return plan.reach === 'partition' ? exactFigure(replicasPerRead) : unknownFigure();
  const { value, low } = nodesContacted(
    replicaSets.slice(0, Math.max(1, readsMade(fan, shareRead))),
    replicasPerRead,
  );
  const { high } = nodesContacted(replicaSets, replicasPerRead);
  // The coordinator ranks the nodes again for each page, so even one range can move between them.
  const mayMove = plan.reach !== 'partition' && replicaSets.some(({ length }) => length > replicasPerRead);
  return low === high && !mayMove ? exactFigure(value) : estimatedFigure(value, { low, high });
}
