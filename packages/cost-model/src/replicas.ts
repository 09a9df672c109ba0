import type { ReplicatedRange, RingNode } from '@cql-explain/planner/internal';

/** Joins neighbouring ranges while `needed` nodes hold them all, as a coordinator does before it reads. */
export function mergeRanges(ranges: readonly ReplicatedRange[], needed: number): ReplicatedRange[] {
  const merged: ReplicatedRange[] = [];
  for (const range of ranges) {
    const previous = merged.at(-1);
    const shared = previous?.replicas.filter((node) => range.replicas.includes(node)) ?? [];
    if (previous && shared.length >= needed)
      merged[merged.length - 1] = { ...previous, last: range.last, replicas: shared };
    else merged.push(range);
  }
  return merged;
}

export interface NodeCount {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/**
 * How many nodes answer, when each read goes to `needed` of its replicas. The coordinator ranks
 * nodes by their recent speed, which cannot be seen, so several reads may or may not share them.
 */
export function nodesContacted(replicaSets: readonly (readonly RingNode[])[], needed: number): NodeCount {
  const candidates = [...new Set(replicaSets.flat())];
  const ranked = new Set(
    replicaSets.flatMap((replicas) =>
      replicas.toSorted((a, b) => candidates.indexOf(a) - candidates.indexOf(b)).slice(0, needed),
    ),
  );
  const forced = new Set(replicaSets.filter(({ length }) => length <= needed).flat());
  const perRead = replicaSets.map(({ length }) => Math.min(length, needed));
  return {
    value: ranked.size,
    low: perRead.reduce((most, count) => Math.max(most, count), forced.size),
    high: Math.min(
      candidates.length,
      perRead.reduce((sum, count) => sum + count, 0),
    ),
  };
}
