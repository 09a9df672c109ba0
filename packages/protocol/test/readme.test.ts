import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ClientCodec, ServerCodec } from '../src/index.ts';

test("the README's example gives what it says", () => {
  const readme = readFileSync(new URL('../README.md', import.meta.url), 'utf8');
  const example = /```ts\nimport .*\n([^`]*)\n(.*?); \/\/ (.*)\n```/.exec(readme) ?? [];
  const [, steps, last, stated] = example;
  const [actual, expected] = new Function(
    'ClientCodec',
    'ServerCodec',
    `${steps}\nreturn [${last}, ${stated}];`,
  )(ClientCodec, ServerCodec);
  expect(expected).toMatchObject({ kind: 'query' });
  expect(actual).toEqual(expected);
});
