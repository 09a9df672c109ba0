import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeSideband } from '@cql-explain/protocol';
import { afterAll, describe, expect, test } from 'vitest';
import { connect } from '../support/cassandra.ts';

// The built command, as the root package.json names it.
const root = new URL('../../', import.meta.url);
const command = fileURLToPath(
  new URL(JSON.parse(readFileSync(new URL('package.json', root), 'utf8')).bin['cql-explain'], root),
);
const folder = mkdtempSync(join(tmpdir(), 'cql-explain-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return name;
}

function run(...args: string[]) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [command, ...args], { cwd: folder }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Runs a statement on a server with these flags, then stops it as an operator would. */
async function serving(args: string[], cql: string) {
  const server = spawn(process.execPath, [command, 'serve', '--port', '0', ...args], { cwd: folder });
  const closed = once(server, 'close');
  let stderr = '';
  server.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  try {
    const [line] = await Promise.race([once(server.stdout, 'data'), closed]);
    const [, host = '', port] = /^listening on (.+):(\d+)\n$/.exec(String(line)) ?? [];
    expect(host, stderr).toBe('127.0.0.1');
    const client = await connect({ host, port: Number(port) });
    const result = await client.execute(cql).finally(() => client.shutdown());
    server.kill();
    expect(await closed).toEqual([0, null]);
    return { rows: result.rows, report: decodeSideband(result.info.customPayload), stderr };
  } finally {
    server.kill();
  }
}

const SCRIPT = `-- A café; one row
CREATE KEYSPACE k WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
CREATE TABLE k.t (id int PRIMARY KEY, name text);
INSERT INTO k.t (id, name) VALUES (1, 'crème; 2 €')`;
const init = ['--init', file('init.cql', SCRIPT)];

test('the demo shows an estimate, a measurement, and a fix that works', async () => {
  const { status, stdout } = await run('demo');
  expect(status).toBe(0);
  const [, estimated, actual, fixed] = stdout.split(/^> EXPLAIN .*$/m);
  expect(estimated).toMatch(/\(Estimated\)\n {2}type: full scan\n[\s\S]* rows: ~\d+[\s\S]*missing-index/);
  expect(actual).toMatch(/\(Actual\)\n {2}type: full scan\n[\s\S]* rows: \d+\n[\s\S]*> CREATE .*INDEX/);
  expect(fixed).toMatch(/\(Actual\)\n {2}type: secondary index\n[\s\S]*filtered rows: 0\n/);
  expect(fixed?.match(/ rows: \d+/)?.[0]).toBe(actual?.match(/ rows: \d+/)?.[0]);
});

describe('serve', () => {
  test('loads a script saved as UTF-16, and takes settings', async () => {
    const utf16 = file('utf16.cql', Buffer.from(`\uFEFF${SCRIPT.replaceAll('\n', '\r\n')}`, 'utf16le'));
    const flags = ['--init', utf16, '--nodes', '1', '--set', 'maxProbes=9', '--disable-advice', 'full-scan'];
    const { rows, report } = await serving(flags, 'EXPLAIN (ANALYZE, SETTINGS) SELECT name FROM k.t');
    expect(rows.map(({ name }) => name)).toEqual(['crème; 2 €']);
    expect(report).toMatchObject({ settings: { maxProbes: 9 }, advice: [] });
  });

  test('--model keeps what was learnt over a restart, and none of the data', async () => {
    const runs = () => JSON.parse(readFileSync(join(folder, 'model.json'), 'utf8')).analyze.length;
    await serving([...init, '--model', 'model.json'], 'EXPLAIN ANALYZE SELECT * FROM k.t');
    expect(runs()).toBe(1);
    await serving([...init, '--model', 'model.json'], 'EXPLAIN ANALYZE SELECT * FROM k.t');
    expect(runs()).toBe(2);
    expect(readFileSync(join(folder, 'model.json'), 'utf8')).not.toMatch(/crème|k\.t|SELECT/);
  });

  test('a damaged model file is reported and left alone', async () => {
    const { stderr, report } = await serving(
      [...init, '--model', file('damaged.json', '{"format":')],
      'EXPLAIN ANALYZE SELECT * FROM k.t',
    );
    expect(stderr).toMatch(/damaged\.json: it is not JSON.*left as it is/);
    expect(report?.complete).toBe(true);
    expect(readFileSync(join(folder, 'damaged.json'), 'utf8')).toBe('{"format":');
  });

  test.each([
    [['--port', 'many'], /--port.*whole number/],
    [['--upstream', 'db:port'], /--upstream.*whole number/],
    [['--upstream', '127.0.0.1:1', ...init], /--upstream.*cannot be used with.*--init/],
    [['--init', 'missing.cql'], /Cannot read missing\.cql: no such file/],
    [['--port', '0', '--init', file('bad.cql', '\n\nSELECT FROM;')], /bad\.cql: line 3, column 8/],
    [['--port', '0', '--set', 'maxProbs=3'], /Unknown setting "maxProbs"/],
  ])('%j gives one line and status 2', async (args, message) => {
    const { status, stderr } = await run('serve', ...args);
    expect([status, stderr.trimEnd().split('\n')]).toEqual([2, [expect.stringMatching(message)]]);
  });
});
