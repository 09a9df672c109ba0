import type { Thresholds } from '@cql-explain/advice';
import type { TroubledNode } from '@cql-explain/advice/internal';
import {
  findKeyspace,
  type Replication,
  type RingNode,
  rangesWithin,
  replicasOf,
  requiredReplicas,
  type Table,
  type TokenBounds,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import type { ExplainContext } from '../context.ts';
import type { Exchange } from '../trace/messages.ts';

/** Some of a table's data. Without tokens or bounds, any of it. */
export interface Reach {
  readonly table: Table;
  readonly tokens?: readonly bigint[];
  readonly bounds?: TokenBounds;
}

/** What running the statement showed. */
interface Measured {
  readonly exchanges: readonly Exchange[] | undefined;
  readonly elapsedMs: Figure;
}

interface ReplicaSet {
  readonly nodes: readonly RingNode[];
  readonly replication: Replication;
  /** False where the statement may not need it. */
  readonly needed: boolean;
}

/** One answer in a trace can be noise, so it must be this many times worse than what pings have to show. */
const SINGLE_ANSWER_MARGIN = 5;

/** The replicas of the statement's data that are in trouble, by pings and by its own trace. */
export async function troubledNodes(
  reaches: readonly Reach[],
  { exchanges = [], elapsedMs }: Measured,
  thresholds: Thresholds,
  context: ExplainContext,
): Promise<TroubledNode[]> {
  const { cluster, options, nodeWatch, session, deadline } = context;
  const sets =
    cluster.ring.nodes.length > 1 && options.costs
      ? reaches.flatMap((reach) => replicaSets(reach, context))
      : [];
  const addresses = new Set(sets.flatMap(({ nodes }) => nodes.map(({ address }) => address)));
  if (addresses.size === 0) return [];
  for (const exchange of exchanges)
    nodeWatch.observe(
      exchange.replica,
      (exchange.elapsedMs ?? Number.POSITIVE_INFINITY) < thresholds.slowNodeMs,
    );
  // The wait may have been in the traced run, or for its trace, which the report's time leaves out.
  const waitedMs = performance.now() - (deadline - options.timeoutMs);
  const suspicious =
    options.analyze &&
    reaches.every(({ tokens }) => tokens) &&
    ((elapsedMs.value ?? 0) >= 2 * thresholds.slowNodeMs ||
      waitedMs >= SINGLE_ANSWER_MARGIN * thresholds.slowNodeMs);
  const faults = await nodeWatch.faultsAmong({
    addresses: [...addresses],
    session,
    thresholds,
    suspicious,
    deadline,
  });
  const lost = new Set(
    faults.flatMap(({ state, nodes }) => (state === 'slow' ? [] : (nodes[0]?.address ?? []))),
  );

  const found = faults.map((fault): TroubledNode => {
    if (fault.state === 'slow') {
      const {
        nodes: [{ address }],
        ownMs,
        othersMs,
      } = fault;
      return {
        state: 'slow',
        address,
        lasting: true,
        times: options.timing ? { ownMs, othersMs } : undefined,
      };
    }
    const suspects = fault.nodes.map(({ address }) => address);
    const blocksStatement = sets.some(
      (set) => set.nodes.some(({ address }) => suspects.includes(address)) && fallsShort(set, lost, context),
    );
    return { state: fault.state, addresses: suspects, blocksStatement };
  });
  // Only replicas of one partition do the same work, so only their times can be compared.
  const [only] = sets;
  const stall =
    only && reaches.length === 1 && reaches[0]?.tokens?.length === 1
      ? stallIn(
          exchanges,
          only.nodes.filter(({ datacenter }) => datacenter === cluster.coordinator.datacenter),
          thresholds,
        )
      : undefined;
  if (!stall || faults.some(({ nodes }) => nodes.some(({ address }) => address === stall.address)))
    return found;
  return [
    ...found,
    { state: 'slow', address: stall.address, lasting: false, times: options.timing ? stall : undefined },
  ];
}

function replicaSets(
  { table, tokens, bounds }: Reach,
  { cluster: { schema, ring, coordinator } }: ExplainContext,
): ReplicaSet[] {
  const { replication } = findKeyspace(schema, table.keyspace);
  if (table.virtual || replication.strategy === 'local') return [];
  const sets = tokens
    ? tokens.map((token) => replicasOf(ring, replication, token, coordinator) ?? [])
    : (rangesWithin(ring, replication, bounds ?? WHOLE_RING, coordinator) ?? []).map(
        ({ replicas }) => replicas,
      );
  return sets.map((nodes) => ({ nodes, replication, needed: tokens !== undefined || bounds !== undefined }));
}

function fallsShort(
  { nodes, replication, needed }: ReplicaSet,
  lost: ReadonlySet<string>,
  { request, cluster }: ExplainContext,
): boolean {
  if (!needed || request.consistency === 'ANY') return false;
  const left = nodes.filter(({ address }) => !lost.has(address));
  return (requiredReplicas(request.consistency, replication, cluster.coordinator.datacenter) ?? []).some(
    ({ datacenter, count }) =>
      left.filter((node) => (datacenter ?? node.datacenter) === node.datacenter).length < count,
  );
}

/** A replica that took far longer than the others did over the same kind of request. */
export function stallIn(
  exchanges: readonly Exchange[],
  replicas: readonly Pick<RingNode, 'address'>[],
  { slowNodeMs, slowNodeFactor }: Thresholds,
): { address: string; ownMs: number; othersMs: number } | undefined {
  const answered = exchanges.flatMap(({ verb, replica, elapsedMs }) =>
    elapsedMs !== undefined && replicas.some(({ address }) => address === replica)
      ? [{ verb, replica, elapsedMs }]
      : [],
  );
  const [slowest] = answered.sort((a, b) => b.elapsedMs - a.elapsedMs);
  const rival = answered.find(({ verb, replica }) => verb === slowest?.verb && replica !== slowest.replica);
  if (!slowest || !rival) return undefined;
  const [ownMs, othersMs] = [slowest.elapsedMs, rival.elapsedMs];
  const stalled = ownMs >= othersMs + SINGLE_ANSWER_MARGIN * slowNodeMs && ownMs >= othersMs * slowNodeFactor;
  return stalled ? { address: slowest.replica, ownMs, othersMs } : undefined;
}
