import { describe, expect, test } from 'vitest';
import { ACCEPTED, REFUSED } from '../../test/edge-cases.ts';
import { STATEMENTS, syntaxErrorOf, withoutSpans } from '../../test/samples.ts';
import { markersOf, PARSER_LIMITS, parse, parseCassandra, parseTerm, parseType } from '../index.ts';
import { parseRelations } from '../internal.ts';
import { walk } from '../walk.ts';

const integer = (text: string) => ({ kind: 'literal', type: 'integer', text });
const errorOf = (text: string) => syntaxErrorOf(() => parse(text));

describe('verdicts', () => {
  test.each(ACCEPTED)('accepts %j', (text) => expect(errorOf(text)).toBeUndefined());
  test.each(REFUSED)('refuses %j', (text) => expect(syntaxErrorOf(() => parseCassandra(text))).toBeDefined());
});

describe('trees', () => {
  test('folds bare names, and unquotes names and strings', () => {
    expect(
      withoutSpans(parse(`sElEcT "A""b" As C /* x */ FROM Ks."T" WHERE Key = 'it''s' LIMIT 007;`)),
    ).toEqual({
      kind: 'select',
      json: false,
      distinct: false,
      columns: [{ kind: 'result-column', selector: { kind: 'column', name: 'A"b' }, alias: 'c' }],
      table: { kind: 'name', keyspace: 'ks', name: 'T' },
      where: [
        {
          kind: 'column',
          column: 'key',
          operator: '=',
          value: { kind: 'literal', type: 'string', text: "it's" },
        },
      ],
      groupBy: [],
      orderBy: [],
      limit: integer('007'),
      allowFiltering: false,
    });
  });

  test.each([
    ['-12', 'integer', '-12'],
    ['1.e5', 'float', '1.e5'],
    ['-nan', 'float', '-NaN'],
    ['INFINITY', 'float', 'Infinity'],
    ['1MO2d', 'duration', '1MO2d'],
    ['PT5M', 'duration', 'PT5M'],
    ['0xFF', 'hex', '0xFF'],
    ['12345678-1234-1234-1234-123456789012', 'uuid', '12345678-1234-1234-1234-123456789012'],
    ["$$a'$b$$", 'string', "a'$b"],
  ])('reads the literal %s', (written, type, text) => {
    expect(parseTerm(written)).toMatchObject({ kind: 'literal', type, text });
  });

  test('multiplies before it adds, and goes from the left', () => {
    expect(parseTerm('1 - 2 - 3 * 4')).toMatchObject({
      operator: '-',
      left: { operator: '-', left: integer('1'), right: integer('2') },
      right: { operator: '*', left: integer('3'), right: integer('4') },
    });
  });

  test.each([
    ['json - 1', { json: true, columns: [{ selector: { kind: 'negation' } }] }],
    ['distinct [1]', { distinct: true, columns: [{ selector: { kind: 'list' } }] }],
    ['json AS j', { json: false, columns: [{ selector: { name: 'json' }, alias: 'j' }] }],
    ['(a)[1]', { columns: [{ selector: { kind: 'type-hint', operand: { kind: 'list' } } }] }],
    ['(a)[1..2]', { columns: [{ selector: { kind: 'slice', target: { kind: 'tuple' } } }] }],
    ['(int) a.b', { columns: [{ selector: { kind: 'field', target: { kind: 'type-hint' } } }] }],
  ])('reads SELECT %s as Cassandra does', (selection, expected) => {
    expect(parse(`SELECT ${selection} FROM t`)).toMatchObject(expected);
  });

  test('tells the kinds of assignment apart', () => {
    expect(parse('UPDATE t SET a = 1, b = b + 1, c -= 1, d = [1] + d, e = e -1 WHERE k = 1')).toMatchObject({
      assignments: [
        { kind: 'set' },
        { kind: 'add' },
        { kind: 'subtract' },
        { kind: 'prepend' },
        { kind: 'add', value: integer('-1') },
      ],
    });
  });

  test("keeps the case of a user's name, but not of a role's", () => {
    expect(parse('CREATE USER Bob')).toMatchObject({ kind: 'create-role', role: 'Bob', login: true });
    expect(parse('CREATE ROLE Bob')).toMatchObject({ kind: 'create-role', role: 'bob' });
  });

  test('parses types and relations on their own', () => {
    expect(parseType('MAP<varchar, frozen<"U">>')).toMatchObject({
      key: { kind: 'native', name: 'text' },
      value: { kind: 'frozen', type: { kind: 'udt', name: { name: 'U' } } },
    });
    expect(parseRelations('a IS NOT NULL AND (b) > (1)').map(({ kind }) => kind)).toEqual([
      'is-not-null',
      'tuple',
    ]);
  });

  test('numbers markers in text order, a repeated name each time', () => {
    const batch = parse(
      'BEGIN BATCH USING TIMESTAMP :T UPDATE t USING TTL ? SET m[:k] = :k WHERE a IN ? APPLY BATCH',
    );
    expect(markersOf(batch).map(({ index, name }) => [index, name])).toEqual([
      [0, 't'],
      [1, undefined],
      [2, 'k'],
      [3, 'k'],
      [4, undefined],
    ]);
  });

  test('spans hold exactly the text of their node', () => {
    const text = ' SELECT - -a , (int) (int) ? FROM ks . t WHERE a IN ( 1 ) ; ';
    const found = new Set<string>();
    walk(parse(text), ({ span }) => found.add(text.slice(span.start, span.end)));
    expect(found).toEqual(
      new Set([
        text.slice(1, -3),
        '- -a',
        '-a',
        'a',
        '(int) (int) ?',
        '(int) ?',
        'int',
        '?',
        'ks . t',
        'a IN ( 1 )',
        '( 1 )',
        '1',
      ]),
    );
  });

  test('everything with a kind has a span', () => {
    const lacking: unknown[] = [];
    for (const text of STATEMENTS) {
      JSON.stringify(parse(text), (_, value) => {
        if (value?.kind && !(value.span?.start < value.span?.end)) lacking.push(value);
        return value;
      });
    }
    expect(lacking).toEqual([]);
  });
});

describe('errors', () => {
  test('give the line, the column and what was expected', () => {
    expect(errorOf('SELECT *\r\nFROM t\n  ORDER a')).toMatchObject({
      message: 'line 3, column 9: expected BY but found a',
      line: 3,
      column: 9,
      offset: 25,
      expected: ['BY'],
    });
  });

  test.each([
    ['SELECT * FROM t WHERE a =', 'column 26: expected a name or a value but found the end of the statement'],
    ['SELECT * FROM table', 'found table, a reserved word, which needs double quotes'],
    [
      'INSERT INTO t (a, b) VALUES (4, "Bif")',
      'column 33: expected a value but found the double-quoted name "Bif"; use single quotes',
    ],
    [
      'SELECT * FROM t WHERE a = "x" LIMIT 1',
      'column 27: expected a value but found the double-quoted name "x"',
    ],
    ['UPDATE t SET a = "x" WHERE k = 1', 'use single quotes'],
    ['UPDATE t SET a = {"x": 1, "y"} WHERE k = 1', "expected ':'"],
    ['ALTER TABLE t WITH comment = "x"', 'use single quotes'],
    ['SELECT * FROM t WHERE a = bob', 'found the name bob; use single quotes'],
    ['SELECT * FROM t WHERE a = ‘x’', 'the curly quote ‘ (U+2018)'],
    ['SELECT “a” FROM t', 'the curly quote “ (U+201C)'],
    ['SELECT\u00a0* FROM t', 'the invisible character U+00A0'],
    ['SELECT `a` FROM t', 'backtick'],
    ['SELECT größe FROM t', 'a name needs double quotes'],
    ["SELECT * FROM t WHERE a = 'x", "column 27: this string has no closing '"],
    ['SELECT /* x', 'no closing */'],
    ['SELECT -name FROM t', "a space between '-' and 'n'"],
    ['SELECT * FROM t WHERE a = 123e4567-e89b', 'starts like a UUID'],
  ])('explain %j', (text, message) => expect(errorOf(text)?.message).toContain(message));

  test('do not repeat a string, which may be a password', () => {
    expect(errorOf("CREATE ROLE r WITH PASSWORD 'secret'")?.reason).toBe("expected '=' but found a string");
  });
});

describe('limits', () => {
  const { characters, tokens, nesting } = PARSER_LIMITS;
  const where = (value: string) => `SELECT * FROM t WHERE a = ${value}`;

  test.each([
    ['characters', where(`'${'x'.repeat(characters)}'`)],
    ['tokens', where(`[${'1,'.repeat(tokens / 2)}1]`)],
    ['levels', where('('.repeat(nesting + 1))],
    ['levels', where(`${'1 + '.repeat(5000)}1`)],
    ['levels', where(`${'(int) '.repeat(5000)}1`)],
    ['levels', `SELECT ${'- '.repeat(5000)}a FROM t`],
    ['levels', `CREATE TYPE t (a ${'list<'.repeat(5000)}int${'>'.repeat(5000)})`],
  ])('names the limit on %s', (unit, text) => {
    expect(errorOf(text)?.reason).toMatch(new RegExp(`limit of \\d+ ${unit}`));
  });

  test('takes long lists, deep nesting and big strings below them', () => {
    expect(markersOf(parse(`SELECT * FROM t WHERE a IN (${'?,'.repeat(9999)}?)`))).toHaveLength(10_000);
    expect(parseTerm(`${'['.repeat(nesting)}1${']'.repeat(nesting)}`).kind).toBe('list');
    expect(parseTerm(`'${"''".repeat(6_000_000)}'`)).toHaveProperty('text.length', 6_000_000);
  });
});
