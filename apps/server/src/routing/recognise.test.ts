import { expect, test } from 'vitest';
import { beginsWithExplain, recognise, recogniseBytes } from './recognise.ts';

test.each([
  ['  // a\r\n-- b\n/* c */eXplain(analyze)SELECT', 'explain'],
  ['GRANT EXECUTE ON EXPLAIN ANALYZE TO r', 'explain'],
  ['list execute on explain', 'explain'],
  ['GRANT SELECT ON explain TO r', 'ordinary'],
  ['GRANT EXECUTE ON explain.t TO r', 'ordinary'],
  ['explained', 'ordinary'],
  ['/* EXPLAIN', 'ordinary'],
  ['', 'ordinary'],
  ['/*/ EXPLAIN */ INSERT', 'ordinary'],
  ['/***/EXPLAIN', 'explain'],
  ['\ufeffEXPLAIN', 'explain'],
  ['- EXPLAIN', 'ordinary'],
  ['SELECT "FROM", $$ FROM t $$ FROM"system"."local"', 'node-table'],
  ['SELECT * FROM Peers_V2', 'node-table'],
  ['SELECT * FROM "Peers"', 'ordinary'],
  ['SELECT * FROM local.t', 'ordinary'],
  ["SELECT local FROM t WHERE v = 'FROM system.peers'", 'ordinary'],
])('%j is %s', (text, expected) => {
  expect([recognise(text), recogniseBytes(Buffer.from(text))]).toEqual([expected, expected]);
});

test('an EXPLAIN is found behind any amount of comment', () => {
  const statement = Buffer.from(`${'/**/ --\n'.repeat(10_000)}explain SELECT * FROM t`);
  expect([recogniseBytes(statement), beginsWithExplain(statement)]).toEqual(['explain', true]);
});

test('a long read of a node table is left to the cluster, unparsed', () => {
  expect(recogniseBytes(Buffer.from('SELECT * FROM system.peers'.padEnd(9000)))).toBe('ordinary');
});

test('a comment or string of megabytes does not overflow the stack', () => {
  const filler = 'x*$'.repeat(2_000_000);
  expect(recognise(`/*${filler}*/ SELECT '${filler}', $$${filler} $$ FROM peers`)).toBe('node-table');
});
