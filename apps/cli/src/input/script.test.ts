import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeScript, isIncomplete, readScript } from './index.ts';
import { parseScript } from './parse-script.ts';

const SCRIPT = "INSERT INTO t (a)\nVALUES ('crème – 2 €');\n";

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'windows-1252'])(
  'a script in %s reads the same',
  (encoding) => {
    for (const addBOM of [false, true]) {
      for (const ending of ['\r\n', '\r', '\r\r\n']) {
        const saved = `${SCRIPT.replaceAll('\n', ending)}\x1a`;
        expect(decodeScript(iconv.encode(saved, encoding, { addBOM }))).toBe(SCRIPT);
      }
    }
  },
);

test('a stray byte leaves the rest of a UTF-8 file alone, and a chance sequence the rest of a legacy one', () => {
  expect(decodeScript(Buffer.concat([Buffer.from('crème brûlée '), Buffer.from([0x80])]))).toBe(
    'crème brûlée €',
  );
  expect(decodeScript(iconv.encode('„Fuß“', 'windows-1252'))).toBe('„Fuß“');
});

const outline = (script: string) =>
  [...readScript(script)].map((item) =>
    item.kind === 'command'
      ? `${item.name}(${item.argument})`
      : item.kind === 'unclosed'
        ? item.reason
        : item.text,
  );

test.each([
  [
    'consistency quorum\nSELECT 1; desc tables; quit',
    ['CONSISTENCY(quorum)', 'SELECT 1', 'DESCRIBE(tables)', 'EXIT()'],
  ],
  ["SOURCE 'a;b.cql' -- it's here\n?\n", ["SOURCE('a;b.cql')", 'HELP()']],
  ['SELECT a,\nsource,\nhistory FROM t', ['SELECT a,\nsource,\nhistory FROM t']],
  [
    "COPY t (a,\n b) FROM 'x'\n WITH HEADER = true; b",
    ["COPY(t (a,\n b) FROM 'x'\n WITH HEADER = true)", 'b'],
  ],
  ["COPY t TO 'x'\nSELECT 1;", ["COPY(t TO 'x')", 'SELECT 1']],
  ["COPY t FROM STDIN;\n1,it's\n\\.\nb;", ["COPY(t FROM STDIN;\n1,it's\n\\.)", 'b']],
  ["SOURCE 'a\nSELECT 'b';", ['this string is never closed', "SELECT 'b'"]],
  ["a; b 'c;\nd;\ne;\n", ['a', 'this string is never closed, so it takes in the next 2 lines']],
  ['a /* b;\nc;', ['this comment is never closed, so it takes in the next line']],
  [
    'BEGIN BATCH a; BEGIN BATCH b; APPLY BATCH',
    ['this batch has no APPLY BATCH', 'BEGIN BATCH b; APPLY BATCH'],
  ],
  ['WARNING: cqlsh was built against 5.0.0, but this server is 5.0.9.\n\nCREATE a;', ['CREATE a']],
  ["a 'b’;", [expect.stringContaining('curly quote ’')]],
])('reads %j', (script, items) => expect(outline(script)).toEqual(items));

test.each([
  ['', false],
  ['-- a comment', false],
  ['SELECT 1;', false],
  ['PAGING 5', false],
  ["SOURCE 'a", false],
  ['SELECT 1', true],
  ["SELECT ';", true],
  ['SELECT 1; SELECT', true],
  ['SELECT 1; /* ;', true],
  ['BEGIN BATCH a;', true],
  ["COPY t TO 'x'", true],
])('%j is incomplete: %s', (typed, incomplete) => expect(isIncomplete(typed)).toBe(incomplete));

const GOOD = "SELECT a FROM t WHERE b = 'x';";
const WRITE = "INSERT INTO t (a) VALUES ('x');";

/** `line` for a statement that parsed, `line:column!` for a fault. */
const recovered = (lines: string[]) =>
  [...parseScript(lines.join('\n'))].flatMap((item) => [
    ...(item.kind === 'command' || item.statement ? [String(item.line)] : []),
    ...(item.kind === 'parsed' && item.fault ? [`${item.fault.at.line}:${item.fault.at.column}!`] : []),
  ]);

test.each([
  ['a stray quote', ["DELETE FROM t WHERE a = 'it's';", GOOD, GOOD], ['1:30!', '2', '3']],
  ['two stray quotes', ["USE 'a;", GOOD, "USE 'b;", GOOD], ['1:5!', '2', '3:5!', '4']],
  ['an open name', ['USE "a;', GOOD], ['1:5!', '2']],
  ['an open comment', ['/* a', GOOD], ['1:1!', '2']],
  ['missing semicolons', ['USE a', 'USE b -- c', GOOD], ['1', '1:6!', '2', '2:6!', '3']],
  ['a # comment', ["# don't", GOOD, 'TRACING ON', GOOD], ['1:1!', '2', '3', '4']],
  ['a commented-out statement', ['USE;', '/*', 'SELECT !', '*/', GOOD], ['1:4!', '5']],
  [
    'a fault in a batch',
    ['BEGIN BATCH', WRITE, "INSERT INTO t (a) VALUES ('x);", WRITE, 'APPLY BATCH;', GOOD],
    ['4:29!', '6'],
  ],
  ['a batch without its end', ['BEGIN BATCH', WRITE, WRITE, GOOD], ['1:1!', '4']],
  ['EXPLAIN on its own line', ['EXPLAIN ANALYZE', 'SELECT a FROM;', GOOD], ['2:14!', '3']],
  ['a view', ['CREATE MATERIALIZED VIEW v AS', 'SELECT a FROM t WHERE;', GOOD], ['2:22!', '3']],
  ['statements within a string', ["INSERT INTO t (a) VALUES ('a;", 'DROP TABLE t;', "');"], ['1']],
])('goes on after %s', (_, lines, expected) => expect(recovered(lines)).toEqual(expected));

test('whatever the text, items are in order and stand where they say', () => {
  const bits = fc.constantFrom(
    ...["'", '"', '$$', '/*', '*/', '--', ';', '\n', '\n', ' ', '#', 'USE a', 'COPY t FROM STDIN', '\\.'],
    ...['BEGIN BATCH ', 'APPLY BATCH', 'EXPLAIN ', 'PAGING ', GOOD, WRITE],
  );
  const holds = fc.property(fc.array(bits, { maxLength: 30, size: 'max' }), (parts) => {
    const script = parts.join('');
    let end = 0;
    for (const { offset, text, line } of parseScript(script)) {
      expect([offset >= end, script.startsWith(text, offset)]).toEqual([true, true]);
      expect(line).toBe(script.slice(0, offset).split('\n').length);
      end = offset + text.length;
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 200 });
});
