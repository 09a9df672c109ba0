import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ACCEPTED } from '../../test/edge-cases.ts';
import { STATEMENTS, withoutSpans } from '../../test/samples.ts';
import { parse, parseTerm, print, quoteName, quoteString } from '../index.ts';
import { DESCRIBE_TOPICS, NATIVE_TYPES, RESERVED } from '../lexer/keywords.ts';

function expectRoundTrip(text: string) {
  const tree = parse(text);
  expect(withoutSpans(parse(print(tree)))).toEqual(withoutSpans(tree));
}

test.each([...STATEMENTS, ...ACCEPTED, 'SELECT 1 .a, "json" - 1 FROM t'])(
  'prints back to the same tree: %s',
  expectRoundTrip,
);

test('quotes every awkward name wherever it stands', () => {
  const special = ['json', 'distinct', 'ttl', 'key', 'count', 'cast', 'expr', 'byte', 'exists', 'as'];
  for (const word of [...RESERVED, ...NATIVE_TYPES, ...DESCRIBE_TOPICS, ...special]) {
    const name = `"${word.toLowerCase()}"`;
    expectRoundTrip(
      `SELECT ${name} - 1, ${name}(-${name}), (${name}) ? AS ${name} FROM ${name} WHERE ${name} = :${name}`,
    );
    expectRoundTrip(`DESCRIBE ${name}.${name}`);
  }
});

test('prints keywords in upper case, on one line', () => {
  expect(print(parse('select A,count( * ) from "T"\nwhere x in(1,2) order by c asc,d desc;'))).toBe(
    'SELECT a, count(*) FROM "T" WHERE x IN (1, 2) ORDER BY c, d DESC',
  );
});

test.each([
  [
    "SELECT m['k'] FROM t WHERE a = :a AND b IN (1, 0x02) LIMIT 3",
    'SELECT m[?] FROM t WHERE a = :a AND b IN (?, ?) LIMIT ?',
  ],
  [
    "UPDATE t USING TTL 5 SET u = {f: 'x'}, n = NULL WHERE k = f(1) IF a = true",
    'UPDATE t USING TTL ? SET u = {f: ?}, n = NULL WHERE k = f(?) IF a = ?',
  ],
  [`EXPLAIN INSERT INTO t JSON '{"a": 1}'`, 'EXPLAIN INSERT INTO t JSON ?'],
  ["CREATE USER bob WITH PASSWORD 'secret'", 'CREATE ROLE bob WITH PASSWORD = ? AND LOGIN = true'],
])('redacts %s', (text, redacted) => expect(print(parse(text), { redact: true })).toBe(redacted));

test('any text survives as a name and as a string', () => {
  const unit = fc.oneof(
    fc.constantFrom("'", '"', '$$', '\n', '--', 'a'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      expect(parseTerm(quoteString(text))).toHaveProperty('text', text);
      expect(parse(`DELETE ${quoteName(text)} FROM t WHERE k = 1`)).toHaveProperty('targets.0.column', text);
    }),
    { seed: 1 },
  );
});
