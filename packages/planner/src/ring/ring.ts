import { MAX_TOKEN, MIN_TOKEN } from '@cql-explain/values/internal';

export interface RingNode {
  readonly address: string;
  readonly datacenter: string;
  readonly rack: string;
  /** As `system.local` and `system.peers` list them, or as numbers. */
  readonly tokens: readonly (string | bigint)[];
}

/** The tokens from `first` to `last`, both included. It never wraps around. */
export interface TokenBounds {
  readonly first: bigint;
  readonly last: bigint;
}

export interface Ring<Node extends RingNode = RingNode> {
  readonly nodes: readonly Node[];
  /** In token order. Each owns the tokens after the one before it. Empty for an unknown partitioner. */
  readonly positions: readonly { readonly token: bigint; readonly node: Node }[];
}

const MURMUR3 = 'org.apache.cassandra.dht.Murmur3Partitioner';

/** No key has the minimum token. */
export const WHOLE_RING: TokenBounds = { first: MIN_TOKEN + 1n, last: MAX_TOKEN };

export function isKnownPartitioner(className: string = MURMUR3): boolean {
  return className === MURMUR3 || className === 'Murmur3Partitioner';
}

export function buildRing<Node extends RingNode>(nodes: readonly Node[], partitioner?: string): Ring<Node> {
  if (!isKnownPartitioner(partitioner)) return { nodes, positions: [] };
  const positions = nodes.flatMap((node) => node.tokens.map((token) => ({ token: BigInt(token), node })));
  return { nodes, positions: positions.sort((a, b) => Number(a.token - b.token)) };
}

/** The first position at or after the token; `positions.length` for a token past the last. */
export function positionAtOrAfter(ring: Ring, token: bigint): number {
  let low = 0;
  let high = ring.positions.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ring.positions[middle]?.token ?? token) < token) low = middle + 1;
    else high = middle;
  }
  return low;
}
