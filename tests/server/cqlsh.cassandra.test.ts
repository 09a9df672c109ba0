import { type RunningServer, startServer } from '@cql-explain/server';
import { decodeInt } from '@cql-explain/values/internal';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { WireClient } from '../protocol/wire-client.ts';
import { connect, cqlsh, STOCK, uniqueName } from '../support/cassandra.ts';
import { vacatedAddress } from './scripted-node.ts';

const insert = (p: number, c: number) => `INSERT INTO t (p, c, v) VALUES (${p}, ${c}, 'a; APPLY BATCH;');`;

describe.each([
  ['the embedded cluster', { auth: true }],
  ['stock Cassandra', { upstream: [STOCK] }],
])('cqlsh in front of %s', (_, options) => {
  const keyspace = uniqueName('cqlsh');
  const login = { username: uniqueName('writer'), password: 'secret' };
  let server: RunningServer;
  let admin: WireClient;

  const type = (lines: string[], { args = [], login }: Parameters<typeof cqlsh>[2] = {}) =>
    cqlsh(server, [`USE ${keyspace};`, ...lines].join('\n'), {
      login,
      args: ['--insecure-password-without-warning', ...args],
    });
  const written = async (p: number) =>
    (await admin.rows(`SELECT c FROM t WHERE p = ${p}`)).map(([c]) => c && decodeInt(c));

  beforeAll(async () => {
    server = await startServer({ port: 0, ...options });
    await (await connect(server)).shutdown();
    admin = await WireClient.open(server);
    await admin.run(
      `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
      `USE ${keyspace}`,
      'CREATE TABLE t (p int, c int, v text, PRIMARY KEY (p, c))',
      'CREATE TABLE hits (id int PRIMARY KEY, n counter)',
      `CREATE ROLE ${login.username} WITH LOGIN = true AND PASSWORD = 'secret'`,
      `GRANT ALL ON KEYSPACE ${keyspace} TO ${login.username}`,
    );
  });

  afterAll(async () => {
    await admin.run(`DROP ROLE ${login.username}`, `DROP KEYSPACE ${keyspace}`);
    await server.close();
  });

  test('shows both kinds of report, and dry-runs a batch on one line or many', async () => {
    const { stdout, stderr, status } = await type([
      'EXPLAIN SELECT * FROM t;',
      'EXPLAIN ANALYZE SELECT * FROM t WHERE p = 1;',
      `EXPLAIN BEGIN BATCH ${insert(1, 1)} ${insert(1, 2)} APPLY BATCH;`,
      'TRACING ON',
      'explain (verbose)',
      'begin unlogged batch -- three rows',
      insert(1, 3),
      insert(1, 4),
      `${insert(1, 5).slice(0, -1)} apply batch;`,
      'TRACING OFF',
      insert(1, 6),
    ]);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expect(stdout.match(/QUERY PLAN/g)).toHaveLength(3);
    expect(stdout).toContain('(Actual)');
    expect(stdout.match(/Held, not written/g)).toHaveLength(4);
    expect(stdout.match(/\|--INSERT/g)).toHaveLength(5);
    expect(await written(1)).toEqual([6]);
  });

  test('applies a batch under ANALYZE whole, and once', async () => {
    const add = 'UPDATE hits SET n = n + 1 WHERE id = 1;';
    const { stdout, stderr } = await type([
      'EXPLAIN ANALYZE BEGIN COUNTER BATCH',
      add,
      add,
      add,
      'APPLY BATCH;',
      'SELECT n FROM hits;',
    ]);
    expect(stderr).toBe('');
    expect(stdout).toMatch(/\(Actual\)[\s\S]*\n 3\n/);
  });

  test.each([[[]], [['--protocol-version=3']]])(
    'applies no piece of a batch that is refused %j',
    async (args) => {
      const p = 2 + args.length;
      const rest = `${insert(p, 1)} APPLY BATCH;`;
      const { stdout, stderr } = await type(
        [
          `EXPLAIN ANALYZE BEGIN BATCH INSERT INTO nowhere (p) VALUES (1); ${rest}`,
          `EXPLAIN (BUFFERS) BEGIN BATCH ${insert(p, 2)} ${rest}`,
          `EXPLAN ANALYZE BEGIN BATCH ${insert(p, 3)} ${rest}`,
          `EXPLAIN ANALYZE BEGIN BATCH ${insert(p, 4)} INSRT INTO t; ${rest}`,
          `EXPLAIN ANALYZE BEGIN BATCH ${insert(p, 5)} SELECT * FROM t; ${rest}`,
          insert(p, 9),
          // This one never ends.
          `EXPLAIN ANALYZE BEGIN BATCH ${insert(p, 6)} ${insert(p, 7)}`,
        ],
        { args },
      );
      expect(stderr).toMatch(/nowhere[\s\S]*BUFFERS[\s\S]*EXPLAN[\s\S]*cancelled/);
      expect(stdout + stderr).toContain('Held, not written');
      expect(await written(p)).toEqual([9]);
    },
  );

  test('applies no piece for a role that may write but not explain', async () => {
    const { stderr } = await type(
      [`EXPLAIN ANALYZE BEGIN BATCH ${insert(4, 1)} ${insert(4, 2)} APPLY BATCH;`, insert(4, 3)],
      { login },
    );
    expect(stderr).toContain('Unauthorized');
    expect(await written(4)).toEqual([3]);
  });
});

test('cqlsh shows why the upstream cannot be reached', async () => {
  const upstream = await vacatedAddress();
  const server = await startServer({ port: 0, upstream: [upstream] });
  onTestFinished(() => server.close());
  const { stderr } = await cqlsh(server, 'SELECT * FROM system.local;');
  expect(stderr).toContain(`127.0.0.1:${upstream.port} (connection refused`);
});
