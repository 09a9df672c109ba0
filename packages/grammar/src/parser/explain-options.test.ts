import { expect, test } from 'vitest';
import { syntaxErrorOf, withoutSpans } from '../../test/samples.ts';
import { parse, print } from '../index.ts';

const SELECT = 'SELECT * FROM t WHERE a = ?';

test.each([
  ['', {}],
  ['analyze', { analyze: true }],
  ['ANALYZE VERBOSE', { analyze: true, verbose: true }],
  [
    '(analyze on, costs OFF, timing 0, summary 1)',
    { analyze: true, costs: false, timing: false, summary: true },
  ],
  [
    "(settings TRUE, advice false, redact 'on', generic_plan)",
    { settings: true, advice: false, redact: true, genericPlan: true },
  ],
  ['(FORMAT json, FORMAT Yaml)', { format: 'yaml' }],
  ['(FORMAT TEXT, TIMEOUT 1m30s5ms)', { format: 'text', timeoutMs: 90_005 }],
  [
    "(ASSUME 'CREATE INDEX ON t (a) USING ''sai''', ASSUME $$DROP INDEX i$$)",
    {
      assume: [
        expect.objectContaining({
          statement: expect.objectContaining({ kind: 'create-index', using: 'sai' }),
        }),
        expect.objectContaining({ text: 'DROP INDEX i' }),
      ],
    },
  ],
])('reads and prints EXPLAIN %s', (written, options) => {
  const explain = parse(`EXPLAIN ${written} ${SELECT}`);
  expect(explain).toHaveProperty('options', options);
  expect(withoutSpans(parse(print(explain)))).toEqual(withoutSpans(explain));
});

test.each([
  ['(BUFFERS)', /BUFFERS is not supported: .* Use ANALYZE/],
  ['(WAL off)', /WAL is not supported: .* Use EXPLAIN on the write/],
  ['(MEMORY)', /MEMORY is not supported: .* Use VERBOSE/],
  ['(SERIALIZE binary)', /SERIALIZE is not supported: .* Use VERBOSE/],
  ['(COSTS, fast)', /column 17: unknown EXPLAIN option FAST; expected ADVICE, ANALYZE/],
  ['(COSTS 2)', /COSTS takes TRUE, ON, 1, FALSE, OFF or 0/],
  ['(FORMAT)', /FORMAT takes TEXT, JSON, YAML or XML/],
  ['(TIMEOUT 30)', /TIMEOUT takes a duration/],
  ['(TIMEOUT 1mo)', /TIMEOUT takes a duration/],
  ['(TIMEOUT 0s)', /from 1ms to 24h/],
  ['(TIMEOUT 25h)', /from 1ms to 24h/],
  ["(ASSUME 'DROP TABLE t')", /ASSUME takes a CREATE INDEX or DROP INDEX/],
  ["(ASSUME 'CREATE INDEX t')", /at its line 1, column 15: expected ON/],
  ['()', /expected an option/],
  ['VERBOSE ANALYZE', /expected BEGIN, DELETE, INSERT, SELECT or UPDATE but found ANALYZE/],
  ['EXPLAIN', /but found EXPLAIN/],
])('refuses EXPLAIN %s', (written, message) => {
  expect(syntaxErrorOf(() => parse(`EXPLAIN ${written} ${SELECT}`))?.message).toMatch(message);
});

test("the inner statement's span gives its text", () => {
  const batch = 'BEGIN BATCH /* a */ INSERT INTO t (a) VALUES (1) INSERT INTO t (a) VALUES (2) APPLY BATCH';
  const text = `EXPLAIN ANALYZE\n${batch} ;`;
  expect(parse(text)).toHaveProperty('statement.span', { start: 16, end: 16 + batch.length });
});

test.each([
  ['GRANT EXECUTE ON EXPLAIN TO ann', { kind: 'grant-explain', analyze: false, grantee: 'ann' }],
  ['REVOKE EXECUTE ON EXPLAIN ANALYZE FROM "Ann"', { kind: 'revoke-explain', analyze: true, grantee: 'Ann' }],
  ['LIST EXECUTE ON EXPLAIN', { kind: 'list-explain-grants', analyze: false }],
  [
    'LIST EXECUTE ON EXPLAIN ANALYZE OF analyze',
    { kind: 'list-explain-grants', analyze: true, of: 'analyze' },
  ],
])('reads and prints %s', (text, tree) => {
  expect(withoutSpans(parse(text))).toEqual(tree);
  expect(print(parse(text))).toBe(text);
});

test.each(['GRANT SELECT ON explain TO r', 'LIST EXECUTE ON explain.analyze', 'LIST EXECUTE ON "explain"'])(
  'in %s, explain names data',
  (text) => expect(parse(text)).toHaveProperty('resource.kind', 'table'),
);
