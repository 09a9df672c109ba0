import { describe, expect, test } from 'vitest';
import { checkJson, checkLines, runCheck, SHOP } from './support.ts';

const SCAN = 'SELECT * FROM users;';
const batch = (...keys: string[]) =>
  `BEGIN BATCH ${keys.map((key) => `UPDATE orders SET total = ? WHERE customer = ${key} AND id = ?;`).join(' ')} APPLY BATCH`;

test.each([
  ['SELECT * FROM orders WHERE customer = ? AND id > :after LIMIT ?', []],
  ['SELECT * FROM orders WHERE customer IN ?', []],
  ['SELECT count(*) FROM orders WHERE customer = 1', []],
  ['SELECT * FROM orders WHERE customer = ? AND total > ? ALLOW FILTERING', []],
  ['SELECT * FROM orders LIMIT 10', []],
  ['INSERT INTO users JSON ?', []],
  ['DELETE FROM orders WHERE customer = ?', []],
  ['GRANT SELECT ON users TO someone', []],
  ['SELECT * FROM orders', ['warning full-scan']],
  ['SELECT * FROM orders WHERE status = ?', ['error missing-index']],
  ['SELECT * FROM orders WHERE customer = 1 ORDER BY total', ['error key-mismatch']],
  ['SELECT * FROM orders WHERE customer = 1 AND id > 5 AND id < 2', ['warning empty-range']],
  ['SELECT * FROM orders WHERE customer IN (1, 2) ORDER BY id', ['error coordinator-sort']],
  ['PAGING OFF\nSELECT * FROM orders WHERE customer IN (1, 2) ORDER BY id', ['warning coordinator-sort']],
  ['UPDATE orders SET total = 1 WHERE customer = ?', ['error key-mismatch']],
  ['INSERT INTO users (id, name) VALUES (?, null)', ['warning tombstones-written']],
  ['INSERT INTO users (id) VALUES (?) IF NOT EXISTS', ['warning lightweight-transaction']],
  ['CONSISTENCY ALL\nDELETE FROM users WHERE id = ?', ['warning consistency-all']],
  ['CONSISTENCY MOST', ['error invalid-statement']],
  [batch('?', '?'), []],
  [batch(':one', ':one'), []],
  [batch('1', '2'), ['info multi-partition-batch', 'info logged-batch']],
  ['EXPLAIN ANALYZE SELECT * FROM users', ['warning full-scan']],
  ["SELECT * FROM users WHERE id = 'x'", ['error invalid-statement']],
  ['TRUNCATE nothing', ['error unknown-name']],
  ['CREATE INDEX ON users (nothing)', ['error unknown-name']],
  ['SELECT nothing(id) FROM users WHERE id = 1', ['error unknown-name']],
  ['USE nowhere; SELECT * FROM users', ['error unknown-name']],
  ['CREATE TABLE t (a nothing PRIMARY KEY)', ['error unknown-name']],
])('%j', async (cql, expected) => {
  const { findings } = await checkLines([cql]);
  expect(findings.map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
});

test('without data, advice holds no estimate', async () => {
  const { findings, estimates } = await checkLines([
    "SELECT count(*) FROM orders WHERE status = 'x' ALLOW FILTERING",
  ]);
  expect(findings.map(({ code }) => code)).toEqual(['missing-index', 'aggregate-scan', 'full-scan']);
  expect(JSON.stringify(findings)).not.toMatch(/~|\d+ rows?/);
  expect(estimates).toEqual([]);
});

test('an unknown name is pointed at, with the nearest known one', async () => {
  const { findings } = await checkLines(['SELECT id,\n  emial FROM users;', 'SELECT * FROM "Users";']);
  expect(findings).toMatchObject([
    { line: 2, column: 3, fixes: [{ description: 'Did you mean email?' }] },
    { line: 3, column: 15, fixes: [{ description: 'Did you mean users?' }] },
  ]);
});

test('curly quotes are named, and the other statements are still checked', async () => {
  const { findings } = await checkLines([
    'SELECT * FROM users WHERE name = ‘a’;',
    "SELECT * FROM users WHERE name = 'a’;",
    SCAN,
  ]);
  expect(findings).toMatchObject([
    { line: 1, column: 34, message: expect.stringContaining('curly quote ‘') },
    { line: 2, column: 34, message: expect.stringContaining('curly quote ’') },
    { line: 3, code: 'full-scan' },
  ]);
});

describe('cql-explain-ignore', () => {
  test.each([
    [['-- cql-explain-ignore full-scan', SCAN, SCAN], ['3 full-scan']],
    [
      [SCAN, `${SCAN} // cql-explain-ignore full-scan: an export`, SCAN],
      ['1 full-scan', '3 full-scan'],
    ],
    [['SELECT * /* cql-explain-ignore full-scan - few rows */', 'FROM users;', SCAN], ['3 full-scan']],
    [['-- cql-explain-ignore full-scan', 'SELECT count(*) FROM users;'], ['2 aggregate-scan']],
    [['-- cql-explain-ignore full-scan, aggregate-scan', 'SELECT count(*) FROM users;'], []],
    [['-- cql-explain-ignore syntax-error', 'SELECT * FROM users BYPASS CACHE;'], []],
    [["SELECT (text)'-- cql-explain-ignore full-scan' FROM users;"], ['1 full-scan']],
    [
      ['-- cql-explain-ignore', SCAN],
      ['1 bad-ignore', '2 full-scan'],
    ],
    [
      [SCAN, '-- cql-explain-ignore full-scan'],
      ['1 full-scan', '2 bad-ignore'],
    ],
  ])('%j', async (lines, expected) => expect((await checkLines(lines)).brief).toEqual(expected));

  test('an unknown code is reported', async () => {
    const { findings } = await checkLines(['-- cql-explain-ignore fullscan', SCAN]);
    expect(findings[0]?.message).toBe('There is no code "fullscan" to silence. Did you mean full-scan?');
  });

  test('a fix does not point to what was silenced', async () => {
    const { findings, summary } = await checkLines([
      '-- cql-explain-ignore missing-index',
      'SELECT * FROM users WHERE email = ? ALLOW FILTERING',
    ]);
    expect(findings[0]?.fixes[0]?.cql[0]).toMatch(/^CREATE TABLE shop.users_by_email/);
    expect(summary.silenced).toBe(1);
  });
});

describe('the fixes for the most statements', () => {
  const lines = [
    'SELECT * FROM users WHERE email = ?;',
    'SELECT * FROM orders WHERE status = ? AND total > ? ALLOW FILTERING;',
    "SELECT * FROM orders WHERE status = 'new' ALLOW FILTERING;",
    'SELECT id FROM orders WHERE status = ?;',
    'SELECT * FROM orders WHERE total IN (1, 2) AND status > ? ALLOW FILTERING;',
  ];

  test('come best first, and count each statement once', async () => {
    const { fixes } = await checkLines(lines);
    expect(fixes[0]).toMatchObject({
      cql: ["CREATE INDEX orders_status_sai ON shop.orders (status) USING 'sai';"],
      statements: [{ line: 3 }, { line: 4 }],
    });
    const helped = fixes.flatMap((fix: { statements: { line: number }[] }) =>
      fix.statements.map(({ line }) => line),
    );
    expect(helped.sort()).toEqual([1, 2, 3, 4, 5]);
  });

  test('cure what they promise', async () => {
    const { fixes } = await checkLines(lines.slice(0, 4));
    const ddl = fixes.flatMap((fix: { cql: string[] }) => fix.cql);
    expect((await checkLines([...ddl, ...lines.slice(0, 4)])).brief).toEqual([]);
  });

  test('leave out an index after which the query still filters', async () => {
    const { findings, fixes } = await checkLines([
      'SELECT * FROM users WHERE email = ? AND name > ? ALLOW FILTERING',
    ]);
    expect(JSON.stringify(findings)).toContain('CREATE INDEX');
    expect(JSON.stringify(fixes)).not.toContain('CREATE INDEX');
    expect(fixes).toHaveLength(1);
  });

  test('take no name that another table has', async () => {
    const { findings } = await checkLines([
      'CREATE TABLE users_by_email (a int PRIMARY KEY);',
      lines[0] ?? '',
    ]);
    expect(JSON.stringify(findings)).toContain('CREATE TABLE shop.users_by_email_2 ');
  });
});

test.each([
  ['SELECT * FROM users WHERE id = 1', [], 0],
  ['SELECT * FROM users WHERE id IN (1, 2)', [], 1],
  ['SELECT * FROM users WHERE id IN (1, 2)', ['--fail-on', 'warning'], 0],
  [
    'SELECT * FROM users WHERE id IN (1, 2)',
    ['--fail-on', 'warning', '--set', 'thresholds.partitionsRead=1'],
    1,
  ],
  [SCAN, ['--fail-on', 'error'], 0],
  [SCAN, ['--disable-advice', 'full-scan'], 0],
  ['SELEC', ['--fail-on', 'error'], 1],
  ['SELEC', ['--fail-on', 'never'], 0],
])('%s with %j exits with %i', async (cql, args, status) => {
  expect(await runCheck({ 'q.cql': SHOP + cql }, ...args, 'q.cql')).toMatchObject({ status });
});

test.each([
  [['missing.cql'], 'Cannot read missing.cql: no such file or directory'],
  [['--schema', 'empty', 'q.cql'], 'Cannot read empty: the folder has no .cql file'],
  [['picture.cql'], 'Cannot read picture.cql: it is not a text file'],
  [['--port', '1', 'q.cql'], '--port needs --host'],
  [['--disable-advice', 'scan', 'q.cql'], 'Unknown advice code "scan"'],
])('%j cannot run', async (args, message) => {
  const files = {
    'q.cql': '',
    'empty/a.txt': '',
    'picture.cql': Buffer.from([...Array(256).keys()].slice(1)),
  };
  await expect(checkJson(files, ...args)).rejects.toThrow(message);
});
