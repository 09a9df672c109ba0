import {
  type IndexAccess,
  type PartitionKey,
  type TokenBounds,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import { MIN_TOKEN } from '@cql-explain/values/internal';
import type { Node } from '../cluster/node.ts';
import { holdsToken } from '../storage/order.ts';
import type { Command } from './command.ts';

const RING_END = `min(${MIN_TOKEN})`;

export function describeKey({ token, key }: PartitionKey): string {
  return `DecoratedKey(${token}, ${key.toString('hex')})`;
}

export function describeRange({ bounds, resume }: Command): string {
  const end = bounds.last >= WHOLE_RING.last ? RING_END : `max(${bounds.last})`;
  if (resume && holdsToken(bounds, resume.key.token)) {
    return `${resume.leftInPartition > 0 ? '[' : '('}${describeKey(resume.key)}, ${end}]`;
  }
  return `(${bounds.first <= WHOLE_RING.first ? RING_END : `max(${bounds.first - 1n})`}, ${end}]`;
}

export function describeReplica(node: Node, { first, last }: TokenBounds): string {
  return `Full(${node.endpoint},(${first - 1n},${last}])`;
}

/** Cassandra traces SAI indexes together as one choice, and each other index as a choice of its own. */
export function tracedIndexes({ kind, indexes }: IndexAccess): string[] {
  const names = indexes.map(({ name }) => name);
  return kind === 'sai' ? [names.join(',')] : names;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
