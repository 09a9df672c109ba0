import { parse } from '@cql-explain/grammar';
import { expect, test } from 'vitest';
import { asksToAnalyze, hasMoreTokens } from './explain-size.ts';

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
  expect([hasMoreTokens(cql, 4), hasMoreTokens(cql, 5)]).toEqual([true, false]);
});
