import type { Replication } from '../schema/index.ts';
import { positionAtOrAfter, type Ring, type RingNode, type TokenBounds } from './ring.ts';

export interface ReplicatedRange<Node extends RingNode = RingNode> extends TokenBounds {
  readonly replicas: readonly Node[];
}

/**
 * The nodes that hold a token, in ring order. Undefined where the strategy or the partitioner is
 * unknown. Under LocalStrategy each node has data of its own, so the answer is the coordinator.
 */
export function replicasOf<Node extends RingNode>(
  ring: Ring<Node>,
  replication: Replication,
  token: bigint,
  coordinator: Node,
): Node[] | undefined {
  if (replication.strategy === 'local') return [coordinator];
  return placement(ring, replication)?.(positionAtOrAfter(ring, token));
}

/** Cuts the bounds at each of the ring's tokens, in token order. Undefined as for `replicasOf`. */
export function rangesWithin<Node extends RingNode>(
  ring: Ring<Node>,
  replication: Replication,
  bounds: TokenBounds,
  coordinator: Node,
): ReplicatedRange<Node>[] | undefined {
  if (bounds.first > bounds.last) return [];
  if (replication.strategy === 'local') return [{ ...bounds, replicas: [coordinator] }];
  const replicasAt = placement(ring, replication);
  if (!replicasAt) return undefined;
  const ranges: ReplicatedRange<Node>[] = [];
  let first = bounds.first;
  for (let position = positionAtOrAfter(ring, first); first <= bounds.last; position++) {
    const end = ring.positions[position]?.token;
    const last = end === undefined || end > bounds.last ? bounds.last : end;
    if (last >= first) ranges.push({ first, last, replicas: replicasAt(position) });
    first = last + 1n;
  }
  return ranges;
}

/** Nodes among which a number of replicas is placed: a datacenter, or the whole ring. */
interface Pool {
  readonly replicas: number;
  /** How many may go to a rack that already has one, because there are too few racks. */
  readonly rackRepeats: number;
}

function placement<Node extends RingNode>(
  ring: Ring<Node>,
  replication: Replication,
): ((position: number) => Node[]) | undefined {
  if (ring.positions.length === 0) return undefined;
  const owners = ring.nodes.filter((node) => node.tokens.length > 0);
  if (replication.strategy === 'simple') {
    const pool = { replicas: Math.min(replication.factor, owners.length), rackRepeats: Infinity };
    return (position) => walk(ring, position, pool.replicas, () => pool);
  }
  if (replication.strategy !== 'network-topology') return undefined;
  const pools = new Map<string, Pool>();
  let total = 0;
  for (const [datacenter, factor] of replication.factors) {
    const racks = owners.filter((node) => node.datacenter === datacenter).map((node) => node.rack);
    const replicas = Math.min(factor, racks.length);
    pools.set(datacenter, { replicas, rackRepeats: factor - new Set(racks).size });
    total += replicas;
  }
  return (position) => walk(ring, position, total, (node) => pools.get(node.datacenter));
}

function walk<Node extends RingNode>(
  { positions }: Ring<Node>,
  start: number,
  total: number,
  poolOf: (node: Node) => Pool | undefined,
): Node[] {
  const replicas: Node[] = [];
  for (let step = 0; step < positions.length && replicas.length < total; step++) {
    const node = positions[(start + step) % positions.length]?.node;
    const pool = node && !replicas.includes(node) ? poolOf(node) : undefined;
    if (!node || !pool) continue;
    const racks = replicas.filter((replica) => poolOf(replica) === pool).map((replica) => replica.rack);
    const repeats = racks.length - new Set(racks).size;
    if (racks.length < pool.replicas && (!racks.includes(node.rack) || repeats < pool.rackRepeats)) {
      replicas.push(node);
    }
  }
  return replicas;
}
