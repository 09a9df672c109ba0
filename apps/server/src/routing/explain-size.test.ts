import { parse } from '@cql-explain/grammar';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../limits.ts';
import { asksToAnalyze, oversize } from './explain-size.ts';

test.each([
  '',
  'analyze',
  'VERBOSE',
  '/* ANALYZE */',
  '(ANALYZE)',
  '(VERBOSE, analyze on)',
  '(ANALYZE false)',
  "(ANALYZE 'Off')",
  '(ANALYZE $$0$$)',
  '(ANALYZE 0, ANALYZE 1)',
  '(ANALYZE, COSTS OFF)',
  '(ANALYZE, ANALYZE OFF)',
  "(ASSUME 'CREATE INDEX ON t (analyze)')",
  "(ASSUME 'CREATE INDEX ON t (v)', ANALYZE)",
])('EXPLAIN %s counts as an ANALYZE just when the grammar says so', (options) => {
  const cql = `EXPLAIN ${options} SELECT a, analyze, b FROM t`;
  const parsed = parse(cql);
  expect(asksToAnalyze(cql)).toBe(parsed.kind === 'explain' && parsed.options.analyze === true);
});

test('a uuid and a string are one token each, and a comment is none', () => {
  const cql = "(5b6962dd-3f90-4c93-8f61-eabfa4a803e2, 'a b c') -- d e";
  const past = (maxExplainTokens: number) =>
    oversize(cql, [], { ...DEFAULT_LIMITS, maxExplainTokens })?.limit;
  expect([past(4), past(5)]).toEqual(['maxExplainTokens', undefined]);
});

function listOf(count: number): Buffer {
  const list = Buffer.alloc(4 + 4 * count);
  list.writeInt32BE(count);
  return list;
}

test.each([
  [6, "SELECT a, b FROM t WHERE a IN (1, 2) AND b in ('(', ',', f(1, 2))", []],
  [2, 'SELECT * FROM t WHERE (a, b) IN ((1, {2, 3}), (4, [5, 6]))', []],
  [70, 'SELECT * FROM t WHERE a IN ? AND b IN :b AND c IN (?, ?)', [listOf(5), listOf(7), null]],
  [
    3,
    'SELECT * FROM t WHERE a = ? AND b = ? AND c IN ?',
    [Buffer.from('00100000', 'hex'), Buffer.from('some text'), listOf(3)],
  ],
  [
    5,
    'BEGIN BATCH DELETE FROM t WHERE a IN (1, 2); INSERT INTO t (a, b) VALUES (1, ?); DELETE FROM t WHERE a IN (1, 2, 3)',
    [listOf(9)],
  ],
])('there are %i combinations in %s', (count, cql, values) => {
  const past = (maxExplainKeys: number) =>
    oversize(cql, values, { ...DEFAULT_LIMITS, maxExplainKeys })?.limit;
  expect([past(count - 1), past(count)]).toEqual(['maxExplainKeys', undefined]);
});
