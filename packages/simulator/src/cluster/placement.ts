import {
  buildRing,
  invalid,
  type ReplicatedRange,
  type Replication,
  type Ring,
  rangesWithin,
  type TokenBounds,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import type { Node } from './node.ts';

/** Which nodes hold which tokens. It walks the ring once for each keyspace, not for each request. */
export class Placement {
  readonly ring: Ring<Node>;
  readonly #ranges = new WeakMap<Replication, ReplicatedRange<Node>[]>();

  constructor(nodes: readonly Node[]) {
    this.ring = buildRing(nodes);
  }

  replicas(replication: Replication, token: bigint, coordinator: Node): readonly Node[] {
    return this.#wholeRing(replication, coordinator).find((range) => token <= range.last)?.replicas ?? [];
  }

  ranges(replication: Replication, { first, last }: TokenBounds, coordinator: Node): ReplicatedRange<Node>[] {
    return this.#wholeRing(replication, coordinator)
      .filter((range) => range.last >= first && range.first <= last)
      .map((range) => ({
        first: range.first > first ? range.first : first,
        last: range.last < last ? range.last : last,
        replicas: range.replicas,
      }));
  }

  #wholeRing(replication: Replication, coordinator: Node): ReplicatedRange<Node>[] {
    const ranges =
      this.#ranges.get(replication) ?? rangesWithin(this.ring, replication, WHOLE_RING, coordinator);
    if (!ranges) throw invalid('The simulator supports only SimpleStrategy and NetworkTopologyStrategy');
    if (replication.strategy !== 'local') this.#ranges.set(replication, ranges);
    return ranges;
  }
}
