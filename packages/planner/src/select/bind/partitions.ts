import { decodeBigint, MIN_TOKEN, murmur3Token, packPartitionKey } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { MAX_KEY_BYTES } from '../../limits.ts';
import { type TokenBounds, WHOLE_RING } from '../../ring/index.ts';
import type { Table } from '../../schema/index.ts';
import type { Bindings } from '../../terms/index.ts';
import type { PartitionKey } from '../bound.ts';
import { isLowerBound, isUpperBound } from '../where/condition.ts';
import type { Restriction, Restrictions } from '../where/restrictions.ts';
import { combinations } from './combinations.ts';
import { operandsOf } from './operands.ts';

/** The partitions that `=` and IN name, less those outside a token restriction. */
export function bindPartitionKeys(
  table: Table,
  { partitionKey, token }: Restrictions,
  bindings: Bindings,
): PartitionKey[] {
  const keys = combinations(table, partitionKey, bindings).map((components) => {
    for (const component of components) checkLength(component);
    const key = packPartitionKey(components);
    return { components, key, token: murmur3Token(key) };
  });
  if (!token) return keys;
  const { lower, upper, first, last } = tokenEnds(token, bindings);
  // Against named keys, and only there, a range that ends before it starts wraps around the ring.
  const wraps = lower !== undefined && upper !== undefined && lower > upper;
  return keys.filter((key) =>
    wraps ? key.token >= first || key.token <= last : key.token >= first && key.token <= last,
  );
}

export function checkPartitionKey({ key }: PartitionKey): void {
  if (key.length === 0) throw invalid('Key may not be empty');
  checkLength(key);
}

function checkLength(key: Buffer): void {
  if (key.length > MAX_KEY_BYTES)
    throw invalid(`Key length of ${key.length} is longer than maximum of ${MAX_KEY_BYTES}`);
}

export function bindTokenBounds(token: Restriction | undefined, bindings: Bindings): TokenBounds {
  if (!token) return WHOLE_RING;
  const { lower, upper, first, last } = tokenEnds(token, bindings);
  // The minimum token is where the ring both starts and ends.
  return {
    first: lower === MIN_TOKEN ? WHOLE_RING.first : first,
    last: upper === MIN_TOKEN ? WHOLE_RING.last : last,
  };
}

interface TokenEnds extends TokenBounds {
  /** The tokens as written. */
  readonly lower?: bigint;
  readonly upper?: bigint;
}

function tokenEnds({ conditions }: Restriction, bindings: Bindings): TokenEnds {
  let ends: TokenEnds = WHOLE_RING;
  for (const condition of conditions) {
    const { operator } = condition;
    const [value] = operandsOf(condition, bindings);
    if (value === 'unset') throw invalid('Invalid unset token value');
    if (value?.length !== 8) throw invalid('Invalid null token value');
    const token = decodeBigint(value);
    if (!isUpperBound(operator))
      ends = { ...ends, lower: token, first: operator === '>' ? token + 1n : token };
    if (!isLowerBound(operator))
      ends = { ...ends, upper: token, last: operator === '<' ? token - 1n : token };
  }
  return ends;
}
