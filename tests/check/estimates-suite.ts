import { startServer } from '@cql-explain/server';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openTap } from '../clients/tap.ts';
import { type Address, connect, cqlsh, SUPERUSER, uniqueName } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';
import { checkJson, runCheck } from './support.ts';

const PATIENT = Object.entries(PATIENT_ENGINE).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
const ROWS = 40;

export function estimatesSuite(node: () => Address, stock: boolean) {
  const keyspace = uniqueName('check');
  let client: Awaited<ReturnType<typeof connect>>;

  const flags = ({ host, port }: Address) => [
    ...['--host', host, '--port', String(port), '-u', SUPERUSER.username, '-p', SUPERUSER.password],
    ...['--request-timeout', '60', '--connect-timeout', '60', '-k', keyspace, ...PATIENT],
  ];
  const against = (address: Address, lines: string[], ...args: string[]) =>
    checkJson({ 'q.cql': lines.join('\n') }, ...flags(address), ...args, 'q.cql');

  beforeAll(async () => {
    client = await connect(node());
    await client.execute(
      `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    );
    await client.execute(`CREATE TABLE ${keyspace}.t (k int PRIMARY KEY, a int, l list<int>)`);
    for (let k = 0; k < ROWS; k++)
      await client.execute(`INSERT INTO ${keyspace}.t (k, a) VALUES (${k}, ${k % 4})`);
  });
  afterAll(async () => {
    await client.execute(`DROP KEYSPACE ${keyspace}`);
    await client.shutdown();
  });

  test.each(['directly', 'through the server'])('%s, only reads reach the cluster', async (way) => {
    const tap = await openTap(node());
    const server =
      way === 'directly'
        ? undefined
        : await startServer({
            port: 0,
            upstream: [{ host: tap.host, port: tap.port }],
            engine: PATIENT_ENGINE,
          });
    try {
      const { estimates, notes } = await against(server ?? tap, [
        'INSERT INTO t (k, a) VALUES (100, 1);',
        'EXPLAIN ANALYZE DELETE FROM t WHERE k = 1;',
        'EXPLAIN (ANALYZE) BEGIN BATCH UPDATE t SET a = 9 WHERE k = 2; DELETE FROM t WHERE k = 3; APPLY BATCH;',
        'UPDATE t SET l = l - [1] WHERE k = 4 IF a = 0;',
        'UPDATE t SET a = ? WHERE k = ?;',
        'SELECT * FROM t WHERE a = 1 ALLOW FILTERING;',
        'TRUNCATE t; CREATE ROLE nobody; GRANT EXECUTE ON EXPLAIN TO nobody;',
        "COPY t FROM 'rows.csv';",
        'CREATE INDEX ON t (a); SELECT * FROM t WHERE a = 1;',
        `DROP TABLE t; DROP KEYSPACE ${keyspace};`,
      ]);
      expect(estimates.map(({ line }: { line: number }) => line)).toEqual([1, 2, 3, 4, 5, 6]);
      expect(notes).toEqual([expect.stringMatching(/^1 statement checked without an estimate: the files/)]);

      const sent = tap.requests.map(({ message }) => ('query' in message ? message.query : message.kind));
      expect(sent.filter((text) => !/^(SELECT |LIST |options$|startup$|auth-response$)/.test(text))).toEqual(
        [],
      );
      expect(sent.some((text) => text.includes(`${keyspace}.t`))).toBe(true);
      expect(tap.faults).toEqual([]);
      expect((await client.execute(`SELECT k FROM ${keyspace}.t`)).rows).toHaveLength(ROWS);
    } finally {
      await server?.close();
      await tap.close();
    }
  });

  test('estimates come with the advice, also for markers', async () => {
    const { estimates, findings } = await against(node(), [
      'SELECT * FROM t WHERE a = 1 ALLOW FILTERING;',
      'SELECT * FROM t WHERE k = ?;',
      'SELECT nope FROM t;',
      "SELECT release_version FROM system.local WHERE key = 'local';",
      'CREATE TABLE nowhere.t (k int PRIMARY KEY);',
    ]);
    expect(estimates).toMatchObject([
      { line: 1, report: { mode: 'estimated', rows: { value: ROWS / 4 } } },
      { line: 2, report: { rows: { value: 1 } } },
      { line: 4 },
    ]);
    expect(findings.filter(({ code }) => code !== 'slow-node')).toMatchObject([
      { line: 1, code: 'missing-index', severity: 'info' },
      { line: 1, code: 'full-scan', message: expect.stringContaining(`${ROWS} rows`) },
      { line: 3, code: 'unknown-name' },
      { line: 5, code: 'unknown-name' },
    ]);
  });

  test('past --max-estimates each shape has had its turn, and the rest are still checked', async () => {
    const inserts = [1, 1, 2, 3].map((k) => `INSERT INTO t (k, a) VALUES (${k}, null);`);
    const { estimates, brief, notes } = await against(
      node(),
      [...inserts, 'SELECT * FROM t WHERE k = 1'],
      '--max-estimates',
      '2',
    );
    expect(estimates.map(({ line }: { line: number }) => line)).toEqual([1, 2, 5]);
    expect(brief).toContain('4 tombstones-written');
    expect(notes).toEqual(['2 statements checked without an estimate: --max-estimates is 2.']);
  });

  test('a cqlshrc that names a cluster makes no connection', async () => {
    const tap = await openTap(node());
    const files = {
      '.cassandra/cqlshrc': `[connection]\nhostname = ${tap.host}\nport = ${tap.port}\n`,
      'q.cql': 'USE a',
    };
    const { status } = await runCheck(files, 'q.cql').finally(() => tap.close());
    expect([status, tap.requests]).toEqual([0, []]);
  });

  test.runIf(stock)("cqlsh's DESCRIBE FULL SCHEMA is a schema", async () => {
    const { stdout } = await cqlsh(node(), 'DESCRIBE FULL SCHEMA;');
    const files = { 's.cql': stdout, 'q.cql': `SELECT * FROM ${keyspace}.t` };
    expect((await checkJson(files, '--schema', 's.cql', 'q.cql')).brief).toEqual(['1 full-scan']);
  });
}
