import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readInitScript } from '../../apps/cli/src/input/index.ts';
import { checkJson, checkLines, type Files, inFolder, SHOP } from './support.ts';

const TABLE = 'CREATE TABLE t (k int PRIMARY KEY, a int);';
const READ = 'SELECT a FROM t WHERE k = ?;';
const rename = (from: string, to: string) => `ALTER TABLE t DROP ${from}; ALTER TABLE t ADD ${to} int;`;

test.each<[string, Files]>([
  [
    'Flyway',
    {
      'V1__t.cql': TABLE,
      'V1_1__b.cql': rename('a', 'b'),
      'V2__c.cql': rename('b', 'c'),
      'V10__z.cql': rename('c', 'y'),
      'U2__c.cql': '!',
      'R__z.cql': rename('y', 'z'),
    },
  ],
  [
    'golang-migrate',
    { '9_t.up.cql': TABLE, '9_t.down.cql': 'DROP TABLE t', '10_z.up.cql': rename('a', 'z') },
  ],
  ['_up and _down', { '1_t_up.cql': TABLE, '1_t_down.cql': '!', '2_node_down.cql': rename('a', 'z') }],
  [
    'a folder a version',
    { 'v1.2/a.cql': TABLE, 'v1.10/a.cql': rename('a', 'z'), 'rollback/a.cql': '!', 'v1.2/notes.md': '!' },
  ],
  [
    'an undo section',
    { '1.cql': `-- +goose Up\n${TABLE}\n-- +goose Down\nDROP TABLE t;`, '2.cql': rename('a', 'z') },
  ],
])('migrations in the style of %s run in order', async (_, migrations) => {
  const files = Object.fromEntries(Object.entries(migrations).map(([name, text]) => [`m/${name}`, text]));
  const queries = { 'q.cql': `SELECT z FROM t WHERE k = 1;\n${READ}` };
  expect((await checkJson({ ...files, ...queries }, '--schema', 'm', 'q.cql')).brief).toEqual([
    '2 unknown-name',
  ]);
});

test('migrations that a shell has listed are put in order, and each is judged at its own version', async () => {
  const files = { 'V10__b.cql': rename('a', 'b'), 'V1__t.cql': TABLE, 'V2__read.cql': READ };
  expect((await checkJson(files, ...Object.keys(files))).brief).toEqual([]);
});

test('a file of queries alone waits for the schema', async () => {
  const files = { 'queries.cql': READ, 'schema.cql': TABLE };
  expect((await checkJson(files, '.')).brief).toEqual([]);
  expect((await checkJson(files, '--schema', '.', 'queries.cql')).brief).toEqual([]);
});

test('DDL counts from where it stands', async () => {
  const read = 'SELECT * FROM users WHERE email = ?;';
  const { brief } = await checkLines([read, 'CREATE INDEX e ON users (email);', read, 'DROP INDEX e;', read]);
  expect(brief).toEqual(['1 missing-index', '5 missing-index']);
});

test('a change to one table heeds the others', async () => {
  const view = (name: string) =>
    `CREATE MATERIALIZED VIEW by_${name} AS SELECT * FROM users WHERE ${name} IS NOT NULL AND id IS NOT NULL PRIMARY KEY (${name}, id);`;
  const { brief } = await checkLines([
    `${view('email')} ${view('name')} CREATE INDEX i ON users (name);`,
    'CREATE INDEX i ON orders (status);',
    'DROP TABLE users;',
    'ALTER TABLE users ADD age int; SELECT age FROM by_name WHERE name = ?;',
    'UPDATE users SET age = ? WHERE id = ?;',
    'CREATE TYPE p (a int); CREATE TABLE t (k int PRIMARY KEY, v frozen<p>); ALTER TYPE p ADD b int; SELECT v.b FROM t WHERE k = 1;',
    'DROP TYPE p;',
  ]);
  expect(brief).toEqual([
    '2 invalid-statement',
    '3 invalid-statement',
    '5 many-views',
    '7 invalid-statement',
  ]);
});

test('a schema without a keyspace gives fixes without one, or with that of -k', async () => {
  const files = { 's.cql': TABLE, 'q.cql': 'SELECT * FROM t WHERE a = 1' };
  const index = async (...args: string[]) =>
    (await checkJson(files, '--schema', 's.cql', ...args, 'q.cql')).fixes[0].cql;
  expect(await index()).toEqual(["CREATE INDEX t_a_sai ON t (a) USING 'sai';"]);
  expect(await index('-k', 'app')).toEqual(["CREATE INDEX t_a_sai ON app.t (a) USING 'sai';"]);
});

test('a bare name means the one keyspace that has it', async () => {
  const other = 'CREATE TABLE other.users (id int PRIMARY KEY);';
  const { findings } = await checkLines([
    other,
    'DELETE FROM orders WHERE customer = 1;',
    'DELETE FROM users WHERE id = 1;',
  ]);
  expect(findings).toMatchObject([{ line: 3, fixes: [{ description: 'Name the keyspace with -k.' }] }]);
});

test('without any schema, the finding says how to give one', async () => {
  expect((await checkJson({ 'q.cql': READ }, 'q.cql')).findings).toMatchObject([
    {
      message: 'Table t does not exist.',
      column: 15,
      fixes: [{ description: expect.stringContaining('--schema') }],
    },
  ]);
});

test('the same CREATE in two files is an error only where both would run', async () => {
  const count = async (files: Files, ...args: string[]) => (await checkJson(files, ...args)).findings.length;
  expect(await count({ 'schema.cql': TABLE, 'm/V1__t.cql': TABLE }, '.')).toBe(0);
  expect(await count({ 's.cql': TABLE }, '--schema', 's.cql', './s.cql')).toBe(0);
  expect(await count({ 's.cql': TABLE + TABLE }, '.')).toBe(1);
  expect(await count({ 'V1__t.cql': TABLE, 'V2__t.cql': TABLE }, '.')).toBe(1);
  expect(await count({ 's.cql': TABLE, 'new.cql': TABLE }, '--schema', 's.cql', 'new.cql')).toBe(1);
});

test('an error in a definition is reported once, also in a schema file', async () => {
  const schema =
    'CREATE TABLE t (k int PRIMARY KEY, a int) WITH novel = 1;\nCREATE TABLE u (k int PRIMARY KEY';
  const files = { 's.cql': schema, 'q.cql': 'SELECT * FROM t;\nSELECT * FROM u;' };
  const { findings, skipped } = await checkJson(files, '--schema', 's.cql', 'q.cql');
  expect(findings.map(({ file, line }) => `${file}:${line}`)).toEqual(['s.cql:1', 's.cql:2', 'q.cql:1']);
  expect(skipped).toEqual([
    { file: 'q.cql', line: 2, column: 1, reason: 'the definition of u has an error' },
  ]);
});

test('a system table is not unknown, and is not passed as checked', async () => {
  const { brief, notes } = await checkLines(['SELECT * FROM system.local']);
  expect(brief).toEqual([]);
  expect(notes).toEqual([expect.stringMatching(/^1 statement not checked \(q.cql:1\)/)]);
});

test('SOURCE is followed, once, and not in a circle', async () => {
  const files = {
    'db/a.cql': `SOURCE 'b.cql'\n${READ}\nSOURCE 'gone.cql'`,
    'db/b.cql': `${TABLE}\nSOURCE 'a.cql'`,
  };
  expect((await checkJson(files, 'db')).findings).toMatchObject([
    { file: 'db/b.cql', line: 2, message: expect.stringContaining('already being read') },
    { file: 'db/a.cql', line: 3, message: 'Cannot read gone.cql: no such file or directory.' },
  ]);
});

test('a file as people save it gives the findings of a clean one', async () => {
  const clean = "TRACING ON;\nSELECT * FROM users WHERE name = 'é;€';\nSELECT * FROM users;\n";
  const messy =
    "TRACING ON -- it's; on\r\nSELECT * FROM users WHERE name = 'é;€'; /* ; */\r\nSELECT * FROM users";
  const run = (text: string | Buffer) =>
    checkJson({ 's.cql': SHOP, 'q.cql': text }, '--schema', 's.cql', 'q.cql');
  const expected = await run(clean);
  expect(expected.brief).toEqual(['2 missing-index', '3 full-scan']);
  for (const encoding of ['utf-8', 'utf-16le', 'windows-1252'])
    expect(await run(iconv.encode(messy, encoding, { addBOM: true }))).toEqual(expected);
});

test('an init script keeps its statements, and tells where each came from', async () => {
  const files = {
    'a.cql': "USE a;\nCONSISTENCY ALL\nSOURCE 'b.cql'\nCOPY t FROM 'rows.csv';\nlast;\nEXIT\nnever;",
    'b.cql': '\n  USE\n b',
    'open.cql': "USE a;\nUSE 'b;\nUSE c;",
  };
  await inFolder(files, async () => {
    const { text, warnings, locate } = await readInitScript('a.cql');
    expect(text).toBe('USE a;\nUSE\n b;\nUSE a;\nlast;\n');
    expect(warnings).toEqual([expect.stringMatching(/^a.cql: line 4, column 1: COPY is skipped/)]);
    expect(locate('line 2, column 1: x')).toBe('b.cql: line 2, column 3: x');
    expect(locate('line 3, column 2: x')).toBe('b.cql: line 3, column 2: x');
    await expect(readInitScript('open.cql')).rejects.toThrow(
      'open.cql: line 2, column 5: this string is never closed',
    );
  });
});
