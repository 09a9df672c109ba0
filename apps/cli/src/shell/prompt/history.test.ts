import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { History } from './history.ts';

function historyPath() {
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'history');
}

const open = (path: string) => new History(path, (message) => expect.unreachable(message));

test('a file of format 1 opens, and becomes private', () => {
  const path = historyPath();
  copyFileSync(join(import.meta.dirname, 'history-1.sample.txt'), path);
  expect(open(path).newestFirst).toEqual(["EXPLAIN SELECT * FROM orders WHERE note = 'crème';", 'USE shop;']);
  expect(statSync(path).mode & 0o777).toBe(0o600);
});

test.each([
  [
    "SELECT a, -- it's the key\n  b\nFROM t WHERE u = 'http://x';\n",
    ["SELECT a,  b FROM t WHERE u = 'http://x';"],
  ],
  ["UPDATE t SET v = 'one\ntwo'\nWHERE p = 1;\n", ["two' WHERE p = 1;", "UPDATE t SET v = 'one"]],
  ['SELECT password FROM users;', ['SELECT password FROM users;']],
  ["CREATE ROLE a WITH LOGIN = true\nAND pasword\n= 'x';", []],
  ['ALTER USER a WITH PASSWORD hunter2;', []],
  ["INSERT INTO users (name, passwd) VALUES ('a', $$x$$);", []],
  ['login ann hunter2', []],
  ['\n', []],
])('%j is kept as %j', (typed, entries) => {
  const path = historyPath();
  open(path).add(typed);
  expect(open(path).newestFirst).toEqual(entries);
});

test('two shells share the file, and it does not grow for ever', () => {
  const path = historyPath();
  const shells = [open(path), open(path)];
  for (let n = 0; n < 2100; n++) shells[n % 2]?.add(`USE k${n};`);
  expect(open(path).newestFirst.slice(0, 2)).toEqual(['USE k2099;', 'USE k2098;']);
  expect(readFileSync(path, 'utf8').trimEnd().split('\n')).toHaveLength(1001);
});

test('a file in another format is left alone', () => {
  const path = historyPath();
  writeFileSync(path, '-- cql-explain history, format 2\n');
  const warn = vi.fn();
  const history = new History(path, warn);
  history.add('USE k;');
  expect([history.newestFirst, warn.mock.calls]).toEqual([
    ['USE k;'],
    [[expect.stringContaining('another format')]],
  ]);
  expect(readFileSync(path, 'utf8')).toBe('-- cql-explain history, format 2\n');
});
