import { expect, test } from 'vitest';
import { leadingKeywords, splitScript } from './index.ts';

test.each([
  ['', []],
  [' ;; -- nothing', []],
  ['a; b', ['a', 'b']],
  [`a ';''' ";" $$;$$; b`, [`a ';''' ";" $$;$$`, 'b']],
  ["-- it's;\na /* ; */ b // ;\n; c -- end", ['a /* ; */ b', 'c']],
  ['begin batch a; b; apply /* ; */ batch; c', ['begin batch a; b; apply /* ; */ batch', 'c']],
  [
    "EXPLAIN (ANALYZE) BEGIN COUNTER BATCH a 'APPLY BATCH'; APPLY BATCH; c",
    ["EXPLAIN (ANALYZE) BEGIN COUNTER BATCH a 'APPLY BATCH'; APPLY BATCH", 'c'],
  ],
  ['\uFEFF# what? ‘x’; b', ['# what? ‘x’', 'b']],
  ["a; b 'c; d", ['a', "b 'c; d"]],
])('splits %j', (script, texts) => expect(splitScript(script).map(({ text }) => text)).toEqual(texts));

test('gives positions under any line ending', () => {
  expect(splitScript('a;\r\n  b; c;\rd\n')).toEqual([
    { text: 'a', offset: 0, line: 1, column: 1, terminated: true },
    { text: 'b', offset: 6, line: 2, column: 3, terminated: true },
    { text: 'c', offset: 9, line: 2, column: 6, terminated: true },
    { text: 'd', offset: 12, line: 3, column: 1, terminated: false },
  ]);
});

test.each(['BEGIN BATCH a;', "a ';", 'a /* ;', 'a $$;'])('%j is not terminated', (script) => {
  expect(splitScript(script)).toMatchObject([{ terminated: false }]);
});

test.each([
  ['/* a */ explain // b\n Analyze select', ['EXPLAIN', 'ANALYZE']],
  ['EXPLAIN(ANALYZE)', ['EXPLAIN']],
  ['explain_x y', ['EXPLAIN_X', 'Y']],
  ['"explain" x', []],
  ['/* explain', []],
  ['', []],
])('reads the leading keywords of %j', (text, words) => expect(leadingKeywords(text, 2)).toEqual(words));
