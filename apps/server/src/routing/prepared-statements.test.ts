import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { idOf, isOwnId, type PreparedExplain, PreparedStatements } from './prepared-statements.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function explain(cql: string): PreparedExplain {
  const description = { answer: 'estimated', variables: [], columns: [] } as const;
  return { kind: 'explain', cql, keyspace: undefined, description, revised: false };
}

test.each([
  ['too many', 2, 1],
  ['too large', 10, 12_000_000],
])('when statements are %s, only one unused for a minute gives way', (_, most, length) => {
  const prepared = new PreparedStatements(most);
  const [a = '', b = '', c = ''] = ['a', 'b', 'c'].map((name) => name.padEnd(length));
  const add = (cql: string): boolean => prepared.addExplain(explain(cql)) !== undefined;
  expect([a, b, c, a].map(add)).toEqual([true, true, false, true]);
  vi.advanceTimersByTime(60_000);
  prepared.get(idOf(b));
  expect(add(c)).toBe(true);
  expect([a, b, c].map((cql) => prepared.get(idOf(cql)) !== undefined)).toEqual([false, true, true]);
});

test('reads of the node tables are kept however many EXPLAINs there are', () => {
  const prepared = new PreparedStatements(1);
  prepared.addExplain(explain('a'));
  const id = prepared.add({ kind: 'node-table', cql: 'b' });
  expect([isOwnId(id), prepared.get(id)?.cql, prepared.get(idOf('a'))?.cql]).toEqual([true, 'b', 'a']);
});
