import { expect, test } from 'vitest';
import { recognise } from './recognise.ts';

test.each([
  ['  // a\r\n-- b\n/* c */eXplain(analyze)SELECT', 'explain'],
  ['GRANT EXECUTE ON EXPLAIN ANALYZE TO r', 'explain'],
  ['list execute on explain', 'explain'],
  ['GRANT SELECT ON explain TO r', 'ordinary'],
  ['GRANT EXECUTE ON explain.t TO r', 'ordinary'],
  ['explained', 'ordinary'],
  ['/* EXPLAIN', 'ordinary'],
  ['', 'ordinary'],
  ['SELECT "FROM", $$ FROM t $$ FROM"system"."local"', 'node-table'],
  ['SELECT * FROM Peers_V2', 'node-table'],
  ['SELECT * FROM "Peers"', 'ordinary'],
  ['SELECT * FROM local.t', 'ordinary'],
  ["SELECT local FROM t WHERE v = 'FROM system.peers'", 'ordinary'],
])('%j is %s', (text, expected) => {
  expect(recognise(text)).toBe(expected);
});

test('a comment or string of megabytes does not overflow the stack', () => {
  const filler = 'x*$'.repeat(2_000_000);
  expect(recognise(`/*${filler}*/ SELECT '${filler}', $$${filler} $$ FROM peers`)).toBe('node-table');
});
