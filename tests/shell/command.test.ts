// The built command, without a terminal.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseReport } from '@cql-explain/report';
import { type RunningServer, startServer } from '@cql-explain/server';
import { SaxesParser } from 'saxes';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { vacatedAddress } from '../server/scripted-node.ts';
import { SCAN, slowPeer } from './slow-node.ts';
import { flagsFor, ONE_REPLICA, PATIENTLY, sandbox } from './support.ts';

const { file, run, start } = sandbox();
const HOSTILE = '</x>&\u001b]0;title\u0007\u009b2J\u202e';
const RAW = /[^\P{Cc}\n]|\u202e/u;
let server: RunningServer;
let login: string[];

beforeAll(async () => {
  const rows = Array.from(
    { length: 250 },
    (_, c) => `INSERT INTO t (p, c, v) VALUES (1, ${c}, '${'x'.repeat(2000)}');`,
  );
  const init = `CREATE KEYSPACE k WITH replication = ${ONE_REPLICA}; CREATE KEYSPACE v WITH replication = ${ONE_REPLICA};
    USE k; CREATE TABLE t (p int, c bigint, v text, PRIMARY KEY (p, c)); ${rows.join('')}
    INSERT INTO t (p, c, v) VALUES (2, 9007199254740993, '${HOSTILE}')`;
  server = await startServer({ port: 0, nodes: 1, auth: true, init });
  file('.cassandra/credentials', '[plain_text_auth]\nusername = cassandra\npassword = cassandra\n');
  login = [...flagsFor(server), '-k', 'k'];
});
afterAll(() => server.close());

describe('text', () => {
  test('every type prints as in cqlsh', async () => {
    const script = join(import.meta.dirname, 'values.cql');
    expect(await run(['shell', ...flagsFor(server), '-k', 'v', '-f', script])).toEqual({
      status: 0,
      stdout: readFileSync(join(import.meta.dirname, 'values.txt'), 'utf8'),
      stderr: '',
    });
  });

  test('piped UTF-16: settings hold, pages join, and the report follows the rows', async () => {
    const script = `CONSISTENCY QUORUM\r\nSELECT c FROM t WHERE p = 1;\r\nPAGING 3\r\nDESC TABLE t\r\nTRACING ON
      SELECT v FROM t WHERE p = 2; TRACING OFF
      EXPLAIN (ANALYZE, TIMEOUT 60s) SELECT c FROM t WHERE p = 1 AND c < 7 AND v > '${HOSTILE}' ALLOW FILTERING`;
    const { status, stdout, stderr } = await run(['shell', ...login], {
      input: Buffer.from(script, 'utf16le'),
    });
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^Consistency level set to QUORUM.\n\n c\n-+\n( +\d+\n){250}\n\(250 rows\)\n/);
    expect(stdout).toMatch(/\nCREATE TABLE k.t \(\n[\s\S]*\nTracing session: [\s\S]*Request complete/);
    expect(stdout).toMatch(
      / 2\n\n\(the first 3 rows\)\n\n.*\(Actual\)\n.*\n {2}consistency: QUORUM\n {2}rows: 7\n/,
    );
    expect(stdout).not.toMatch(RAW);
  });

  test('each fault in a file is named with its place, and the rest still runs', async () => {
    file('in/inner.cql', "SOURCE 'in/outer.cql'\nEXIT\nSELECT nothing FROM t;");
    file(
      'in/outer.cql',
      `SELECT *\n  FROM t WHERE v = ‘a’;\nCOPY t TO 'x.csv';\nSOURCE 'inner.cql'\nCONSISTENCY MOST
SELECT "${HOSTILE}" FROM t;\nSELECT count(*) FROM t WHERE p = 2;\nDELETE FROM t WHERE p = 2 AND v = 'open;`,
    );
    const { status, stdout, stderr } = await run(['shell', ...login, '-f', 'in/outer.cql']);
    expect(stderr.trimEnd().split('\n')).toEqual(
      [
        /^in\/outer.cql:2:20: Syntax error: .*curly quote/,
        /^in\/outer.cql:3:1: COPY is a cqlsh command that this shell does not have/,
        /^in\/inner.cql:1:1: in\/outer.cql is already being read/,
        /^in\/outer.cql:5:1: CONSISTENCY takes ANY, .*not MOST$/,
        /^in\/outer.cql:6:1: Invalid request: Undefined column name/,
        /^in\/outer.cql:8:35: Syntax error: .*never closed/,
      ].map((line) => expect.stringMatching(line)),
    );
    expect(stderr).not.toMatch(RAW);
    expect([status, stdout]).toEqual([2, '\n count\n-------\n     1\n\n(1 row)\n']);
  });

  test('a closed pipe ends it without a word', async () => {
    const line = '{ cql-explain "$@"; echo "status $?" >&2; } | head -n 2';
    const { stdout, stderr } = await start(line, ['run', ...login, 'SELECT * FROM t']).ended;
    expect([stdout, stderr]).toEqual([expect.stringMatching(/^\n p +\| c +\| v\n$/), 'status 141\n']);
  });
});

describe('--format', () => {
  test('json: run gives the report alone', async () => {
    const script = 'USE k; PAGING 7; EXPLAIN ANALYZE SELECT * FROM t WHERE p = 2';
    const { status, stdout, stderr } = await run(['run', ...flagsFor(server), '--format', 'json', script]);
    expect([status, stderr]).toEqual([0, 'Page size: 7\n']);
    expect(parseReport(stdout)).toMatchObject({ mode: 'actual', pageSize: 7, rows: { value: 1 } });
  });

  test('yaml: shell gives a list, with exact values and no secret', async () => {
    const script = `SELECT c, v FROM t WHERE p = 2; EXPLAIN SELECT * FROM t; SELECT * FROM none;
      ALTER ROLE nobody WITH PASSWORD = 'secret'; EXPLAIN (REDACT) SELECT * FROM t WHERE p = 'secret'`;
    const { status, stdout } = await run(['shell', ...login, '--format', 'yaml', '-e', script]);
    const { 1: report, ...others } = parseYaml(stdout);
    expect(status).toBe(2);
    expect(report).toMatchObject({ mode: 'estimated', type: 'full scan' });
    expect(Object.values(others)).toEqual(
      JSON.parse(readFileSync(join(import.meta.dirname, 'entries-1.json'), 'utf8')),
    );
    expect(stdout).not.toMatch(RAW);
  });

  test('xml is well formed whatever the names and values', async () => {
    const script = 'SELECT v AS "a <b>" FROM t WHERE p = 2';
    const { stdout } = await run(['run', ...login, '--format', 'xml', script]);
    const texts: string[] = [];
    const parser = new SaxesParser();
    parser.on('text', (text) => texts.push(text));
    parser.write(stdout).close();
    expect(texts).toContainEqual(expect.stringMatching(/^<\/x>&.*title/));
    expect(stdout).not.toMatch(RAW);
  });

  test('html: one page, with the estimate beside the measurement, and a write that ran once', async () => {
    file(
      'page.cql',
      `CREATE TABLE hits (p int PRIMARY KEY, n counter);\nexplain analyze update hits set n = n + 1 where p = 1;
      EXPLAIN ANALYZE SELECT * FROM t WHERE v = 'a';\nSELECT n FROM hits;`,
    );
    const { status, stdout, stderr } = await run(['shell', ...login, '--format', 'html', '-f', 'page.cql']);
    expect(stdout).toMatch(/^<!doctype html>[\s\S]*<\/html>\n$/i);
    for (const text of ['update hits set n', 'page.cql:2', 'estimate above, actual below', 'missing-index'])
      expect(stdout.replace(/<[^>]*>/g, '')).toContain(text);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^page.cql:3:7: Invalid.*\n\n n\n---\n 1\n/)]);
  });
});

describe('one line and status 2', () => {
  test.each([
    [['run', '-p', 'wrong', 'USE k'], /^cql-explain: Cannot log in to 127.0.0.1:\d+: Provided username/],
    [['run', '-u', 'ann', '--credentials', 'none.ini', 'USE k'], /Cannot read none.ini: no such file/],
    [['shell', '-f', 'none.cql'], /^cql-explain: Cannot read none.cql: no such file or directory$/],
    [['run', '-k', 'none', 'USE k'], /Keyspace 'none' does not exist/],
    [['run', '--format', 'json', 'DESC TABLES; DESC TYPES'], /takes one statement/],
    [['run', `--forma${HOSTILE}`, 'USE k'], /unknown option '--forma<\/x>&\\u001b/],
  ])('%j', async ([command = '', ...args], message) => {
    const { status, stdout, stderr } = await run([command, ...flagsFor(server), ...args]);
    expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringMatching(message), '']]);
  });
});

test('a refused connection gives one line and status 2', async () => {
  const { host, port } = await vacatedAddress();
  expect(await run(['shell', host, '-e', 'USE k'], { env: { CQLSH_PORT: String(port) } })).toEqual({
    status: 2,
    stdout: '',
    stderr: `cql-explain: Cannot connect to ${host}:${port}: connection refused\n`,
  });
});

test('SIGINT stops a script, and the document has what was done', async () => {
  const slow = await slowPeer('a node');
  const script = `USE k; SELECT p FROM t WHERE p = 1; PAGING 2; EXPLAIN (ANALYZE, TIMEOUT 5m) ${SCAN}; TRUNCATE t`;
  const { child, ended } = start('exec cql-explain "$@"', [
    'shell',
    ...flagsFor(slow),
    '--format',
    'json',
    '-e',
    script,
  ]);
  await vi.waitFor(() => expect(slow.pagesAsked()).toBe(3), PATIENTLY);
  child.kill('SIGINT');
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout)]).toMatchObject([130, [{ rows: [{ p: 1 }] }, { error: 'Stopped' }]]);
  expect(slow.node.statements).not.toContain('TRUNCATE t');
});
