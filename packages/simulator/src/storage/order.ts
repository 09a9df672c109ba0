import {
  type PartitionKey,
  type RangeBound,
  type Table,
  type TokenBounds,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import { compareValues, murmur3Token, packPartitionKey } from '@cql-explain/values/internal';

/** The gap just before (-1) or just after (1) every row that starts with `prefix`. */
export interface Edge {
  readonly prefix: readonly Buffer[];
  readonly side: -1 | 1;
}

/** A place in a partition: a row's clustering, or a gap between rows. */
export type Position = readonly Buffer[] | Edge;

export interface Span {
  readonly start: Edge;
  readonly end: Edge;
}

export const WHOLE_PARTITION: Span = { start: { prefix: [], side: -1 }, end: { prefix: [], side: 1 } };

export function spanOf(start: RangeBound | undefined, end: RangeBound | undefined): Span {
  return {
    start: start?.prefix.length
      ? { prefix: start.prefix, side: start.inclusive ? -1 : 1 }
      : WHOLE_PARTITION.start,
    end: end?.prefix.length ? { prefix: end.prefix, side: end.inclusive ? 1 : -1 } : WHOLE_PARTITION.end,
  };
}

export type PositionOrder = (a: Position, b: Position) => number;

export function comparePositions(table: Table, a: Position, b: Position): number {
  const [left, leftSide] = 'side' in a ? [a.prefix, a.side] : [a, 0];
  const [right, rightSide] = 'side' in b ? [b.prefix, b.side] : [b, 0];
  for (const { position, type, descending } of table.clustering) {
    const x = left[position];
    const y = right[position];
    if (x === undefined || y === undefined) break;
    const order = compareValues(type, x, y);
    if (order !== 0) return descending ? -order : order;
  }
  if (left.length === right.length) return leftSide - rightSide;
  return left.length < right.length ? leftSide || -1 : -rightSide || 1;
}

export function partitionKeyOf(components: readonly Buffer[]): PartitionKey {
  const key = packPartitionKey(components);
  // Only a view can have an empty key. Its token is the minimum, which no range includes.
  return { components, key, token: key.length === 0 ? WHOLE_RING.first : murmur3Token(key) };
}

/** No key with that token sorts before it. */
export function startOfToken(token: bigint): PartitionKey {
  return { components: [], key: Buffer.alloc(0), token };
}

export function compareKeys(a: PartitionKey, b: PartitionKey): number {
  if (a.token !== b.token) return a.token < b.token ? -1 : 1;
  return a.key.compare(b.key);
}

export function holdsToken({ first, last }: TokenBounds, token: bigint): boolean {
  return first <= token && token <= last;
}
