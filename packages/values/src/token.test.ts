import { expect, test } from 'vitest';
import { encodeInt, encodeText } from './codec/natives.ts';
import { MIN_TOKEN, murmur3Token, packPartitionKey } from './token.ts';

test('tokens are those of Cassandra', () => {
  expect(murmur3Token(encodeInt(1))).toBe(-4069959284402364209n);
  expect(murmur3Token(Buffer.alloc(0))).toBe(MIN_TOKEN);
});

test('a composite key has a length before each component and a zero after it', () => {
  const components = [encodeText('a'), Buffer.alloc(0), encodeInt(1)];
  const key = packPartitionKey(components);
  expect(key.toString('hex')).toBe('0001610000000000040000000100');
});

test('a component that its length cannot describe is refused', () => {
  expect(() => packPartitionKey([Buffer.alloc(65_536), encodeInt(1)])).toThrow(
    'longer than maximum of 65535',
  );
});
