import type { Consistency } from '@cql-explain/values';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Replication } from '../schema/index.ts';
import {
  buildRing,
  consistencyRefusal,
  type RingNode,
  rangesWithin,
  replicasOf,
  requiredReplicas,
  WHOLE_RING,
} from './index.ts';

function node(address: string, datacenter: string, rack: string, ...tokens: number[]): RingNode {
  return { address, datacenter, rack, tokens: tokens.map(String) };
}

const a = node('a', 'east', 'r1', 100, 600);
const ring = buildRing([
  a,
  node('b', 'east', 'r1', 200),
  node('c', 'west', 'r1', 300),
  node('d', 'east', 'r2', 400),
  node('e', 'west', 'r1', 500),
  node('joining', 'east', 'r3'),
]);

const simple = (factor: number): Replication => ({ strategy: 'simple', factor });
const topology = (factors: Record<string, number>): Replication => ({
  strategy: 'network-topology',
  factors: new Map(Object.entries(factors)),
});
const unknown: Replication = { strategy: 'unknown', className: 'EverywhereStrategy' };

function addresses(nodes: readonly RingNode[] | undefined): string | undefined {
  return nodes?.map(({ address }) => address).join('');
}

describe('replicas of a token', () => {
  test.each([
    ['a token belongs to the node at it', simple(1), 200, 'b'],
    ['the next token belongs to the next node', simple(1), 201, 'c'],
    ['the ring wraps, and a node counts once', simple(3), 550, 'abc'],
    ['past the last token', simple(2), 601, 'ab'],
    ['there are no more replicas than nodes', simple(9), 0, 'abcde'],
    ['a second rack comes before a second node in the first', topology({ east: 2 }), 0, 'ad'],
    ['a rack repeats where there are too few', topology({ east: 3 }), 0, 'abd'],
    ['racks of one name in two datacenters differ', topology({ east: 1, west: 2 }), 0, 'ace'],
    ['a datacenter with no nodes holds nothing', topology({ north: 3, west: 1 }), 350, 'e'],
    ['local data is on the coordinator', { strategy: 'local' }, 300, 'a'],
    ['an unknown strategy is unknown', unknown, 0, undefined],
  ] as const)('%s', (_, replication, token, expected) => {
    expect(addresses(replicasOf(ring, replication, BigInt(token), a))).toBe(expected);
  });

  test('another partitioner is unknown, and its tokens are not read', () => {
    const ordered = buildRing(
      [{ ...a, tokens: ['6a6b'] }],
      'org.apache.cassandra.dht.ByteOrderedPartitioner',
    );
    expect(replicasOf(ordered, simple(1), 0n, a)).toBeUndefined();
    expect(rangesWithin(ordered, simple(1), WHOLE_RING, a)).toBeUndefined();
  });
});

describe('ranges', () => {
  test('are cut at the tokens of the ring', () => {
    const ranges = rangesWithin(ring, simple(1), { first: 200n, last: 350n }, a);
    expect(ranges?.map(({ first, last, replicas }) => `${first}..${last} ${addresses(replicas)}`)).toEqual([
      '200..200 b',
      '201..300 c',
      '301..350 d',
    ]);
  });

  test('cover the bounds once, with the replicas of their tokens', () => {
    const token = fc.bigInt(0n, 700n);
    const replication = topology({ east: 2, west: 1 });
    const property = fc.property(token, token, (first, length) => {
      let next = first;
      for (const range of rangesWithin(ring, replication, { first, last: first + length }, a) ?? []) {
        expect(range.first).toBe(next);
        for (const end of [range.first, range.last])
          expect(range.replicas).toEqual(replicasOf(ring, replication, end, a));
        next = range.last + 1n;
      }
      expect(next).toBe(first + length + 1n);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('consistency', () => {
  const needs = (level: Consistency, replication: Replication): string | undefined =>
    requiredReplicas(level, replication, 'east')
      ?.map(({ count, datacenter }) => `${count} ${datacenter ?? 'anywhere'}`)
      .join(', ');

  test.each([
    ['ANY', '1 anywhere', '1 anywhere'],
    ['ONE', '1 anywhere', '1 anywhere'],
    ['TWO', '2 anywhere', '2 anywhere'],
    ['THREE', '3 anywhere', '3 anywhere'],
    ['QUORUM', '4 anywhere', undefined],
    ['SERIAL', '4 anywhere', undefined],
    ['ALL', '7 anywhere', undefined],
    ['LOCAL_ONE', '1 east', '1 east'],
    ['LOCAL_QUORUM', '2 east', undefined],
    ['LOCAL_SERIAL', '2 east', undefined],
    ['EACH_QUORUM', '2 east, 3 west', undefined],
  ] as const)('%s needs %s', (level, expected, underUnknown) => {
    expect(needs(level, topology({ east: 3, west: 4 }))).toBe(expected);
    expect(needs(level, unknown)).toBe(underUnknown);
  });

  test('SimpleStrategy has one quorum for the whole ring', () => {
    expect(needs('LOCAL_QUORUM', simple(5))).toBe('3 east');
    expect(needs('EACH_QUORUM', simple(5))).toBe('3 anywhere');
  });

  test.each([
    [{ kind: 'read' }, 'ANY'],
    [{ kind: 'write' }, 'SERIAL LOCAL_SERIAL'],
    [{ kind: 'counter-write', table: 't' }, 'ANY SERIAL LOCAL_SERIAL'],
    [{ kind: 'commit', replication: simple(1) }, 'EACH_QUORUM SERIAL LOCAL_SERIAL'],
    [{ kind: 'commit', replication: topology({ east: 1 }) }, 'SERIAL LOCAL_SERIAL'],
    [{ kind: 'paxos' }, 'ANY QUORUM EACH_QUORUM'],
  ] as const)('%j refuses %s', (use, refused) => {
    const levels = ['ANY', 'QUORUM', 'EACH_QUORUM', 'SERIAL', 'LOCAL_SERIAL'] as const;
    expect(levels.filter((level) => consistencyRefusal(level, use)).join(' ')).toBe(refused);
  });
});
