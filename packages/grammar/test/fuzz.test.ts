import fc from 'fast-check';
import { expect, test } from 'vitest';
import { leadingKeywords, parse, print, splitScript } from '../src/index.ts';
import { mutants, STATEMENTS, syntaxErrorOf } from './samples.ts';

/** `syntaxErrorOf` lets any other error through, and two parses of one text are such an error. */
function check(text: string): boolean {
  const error = syntaxErrorOf(() => parse(text));
  if (error) {
    expect(error.offset).toBeLessThanOrEqual(text.length);
    return false;
  }
  const printed = print(parse(text));
  expect(print(parse(printed))).toBe(printed);
  return true;
}

test('mutated statements parse once or give a syntax error', () => {
  const explained = STATEMENTS.slice(0, 28).map(
    (text) => `EXPLAIN (ANALYZE, FORMAT JSON, TIMEOUT 1s) ${text}`,
  );
  const accepted = mutants(3000, 1, [...STATEMENTS, ...explained]).filter(check);
  expect(accepted.length).toBeGreaterThan(100);
});

test('nested selectors, where CQL is nearest to ambiguous, parse at most once', () => {
  const { selector } = fc.letrec<{ selector: string }>((tie) => ({
    selector: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'as', 'json', 'distinct', 'int', '1', "'BytesType'", ':b', 'a.b'),
      ...['(#)', '(a) #', '#[1]', '#[1..]', '[#]', '{# : #}', '# - #', '- #', '# * #', 'cast(# as int)'].map(
        (shape) =>
          fc.tuple(tie('selector'), tie('selector')).map(([a, b]) => shape.replace('#', a).replace('#', b)),
      ),
    ),
  }));
  const accepted = fc
    .sample(selector, { seed: 1, numRuns: 1000 })
    .filter((text) => check(`SELECT ${text} FROM t`));
  expect(accepted.length).toBeGreaterThan(500);
});

test('any characters give a tree or a syntax error, and can be split', () => {
  const fragments = fc.constantFrom(
    ...`' " $$ /* */ -- \n - . .. 1 e P T 0x µ ; ( [ : \\ \0 \ud800`.split(' '),
    ' ',
  );
  const noise = fc.string({ unit: fc.oneof(fragments, fc.string({ unit: 'binary', maxLength: 1 })) });
  fc.assert(
    fc.property(
      fc.constantFrom('', 'SELECT ', 'SELECT * FROM t WHERE a = ', 'EXPLAIN ('),
      noise,
      (start, rest) => {
        const text = start + rest;
        check(text);
        expect(leadingKeywords(text, 2).length).toBeLessThanOrEqual(2);
        for (const piece of splitScript(text)) expect(text.startsWith(piece.text, piece.offset)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});
