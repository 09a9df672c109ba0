import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import * as grammar from '@cql-explain/grammar';
import * as permissions from '@cql-explain/permissions';
import { expect, test } from 'vitest';

test.each(['grammar', 'permissions'])('the example in the README of %s prints what it says', (name) => {
  const readme = readFileSync(new URL(`../../packages/${name}/README.md`, import.meta.url), 'utf8');
  const example = /```js\n([^`]*)```/.exec(readme)?.[1] ?? '';
  const printed: string[] = [];
  new Function(
    'modules',
    'console',
    example.replace(/^import (.*) from '@cql-explain\/(\w+)'/gm, 'const $1 = modules.$2'),
  )({ grammar, permissions }, { log: (...values: unknown[]) => printed.push(format(...values)) });
  expect(printed).not.toEqual([]);
  expect(printed).toEqual([...example.matchAll(/; \/\/ (.*)/g)].map(([, stated]) => stated));
});
