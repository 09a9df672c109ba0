import { expect, test } from 'vitest';
import { isOwnId, PreparedStatements } from './prepared-statements.ts';

test.each([
  ['too many', 10_001, 10],
  ['too large', 3, 12_000_000],
])('the least recently used goes when statements are %s', (_, count, length) => {
  const prepared = new PreparedStatements();
  const ids = Array.from({ length: count }, (_, index) =>
    prepared.add({ kind: 'node-table', cql: String(index).padEnd(length) }),
  );
  expect(ids.every(isOwnId)).toBe(true);
  expect(ids.filter((id) => prepared.get(id) === undefined)).toEqual([ids[0]]);
});
