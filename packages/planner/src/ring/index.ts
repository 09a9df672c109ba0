export * from './consistency.ts';
export * from './replicas.ts';
export {
  buildRing,
  isKnownPartitioner,
  type Ring,
  type RingNode,
  type TokenBounds,
  WHOLE_RING,
} from './ring.ts';
