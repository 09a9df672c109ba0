import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseReport } from '@cql-explain/report';
import { startServer } from '@cql-explain/server';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { connect, cqlsh, STOCK, uniqueName } from '../support/cassandra.ts';
import { certificate, flagsFor, ONE_REPLICA, sandbox, tlsFront } from './support.ts';

const { run, file } = sandbox();
const keyspace = uniqueName('shell');
const login = ['-u', 'cassandra', '-p', 'cassandra', '-k', keyspace];
const script = join(import.meta.dirname, 'values.cql');
const printed = readFileSync(join(import.meta.dirname, 'values.txt'), 'utf8');
let client: Awaited<ReturnType<typeof connect>>;
let loaded: Awaited<ReturnType<typeof run>>;

beforeAll(async () => {
  client = await connect(STOCK);
  await client.execute(`CREATE KEYSPACE ${keyspace} WITH replication = ${ONE_REPLICA}`);
  loaded = await run(['shell', ...flagsFor(STOCK), ...login, '-f', script]);
});
afterAll(async () => {
  await client.execute(`DROP KEYSPACE ${keyspace}`);
  await client.shutdown();
});

test('every type prints as in cqlsh', async () => {
  expect(loaded).toEqual({ status: 0, stdout: printed, stderr: '' });
  const reads = readFileSync(script, 'utf8').match(/^(SELECT|EXPAND).*/gm) ?? [];
  const { stdout } = await cqlsh(STOCK, reads.join('\n'), { args: ['-k', keyspace] });
  expect(stdout.replace(/^WARNING: cqlsh was built.*\n/, '')).toBe(printed);
});

test.each(['directly', 'through the server'])('EXPLAIN ANALYZE over TLS, %s', async (way) => {
  const server = way === 'directly' ? undefined : await startServer({ port: 0, upstream: [STOCK] });
  onTestFinished(() => server?.close());
  const own = await certificate('db');
  const front = await tlsFront(server ?? STOCK, own);
  const cqlshrc = file('cqlshrc', `[connection]\nssl = true\n[ssl]\ncertfile = ${file('db.pem', own.cert)}`);
  const statement = 'EXPLAIN (ANALYZE, TIMEOUT 60s) SELECT * FROM numbers WHERE ok = true ALLOW FILTERING';
  const { stdout, stderr } = await run([
    'run',
    ...flagsFor(front),
    ...login,
    '--cqlshrc',
    cqlshrc,
    '--format',
    'json',
    statement,
  ]);
  expect(stderr).toBe('');
  expect(parseReport(stdout)).toMatchObject({
    mode: 'actual',
    type: 'full scan',
    rows: { value: 1, exact: true },
  });
});

test('DESCRIBE and TRACING', async () => {
  const commands = 'DESC TABLES\nDESCRIBE TYPE address\nTRACING ON\nSELECT id FROM texts WHERE id = 1';
  const { status, stdout } = await run(['shell', ...flagsFor(STOCK), ...login, '-e', commands]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /\nnested +numbers +texts +times\n[\s\S]*"Zip" int,[\s\S]*\nTracing session: .*\n\n activity /,
  );
});

test.each([
  [
    ['-p', 'wrong'],
    /^cql-explain: Cannot log in to .*: Provided username cassandra and\/or password are incorrect\n$/,
  ],
  [['--ssl'], /^cql-explain: Cannot connect to .*: the TLS handshake failed.*\n$/],
])('%j gives one line and status 2', async (flags, message) => {
  expect(await run(['run', ...flagsFor(STOCK), ...login, ...flags, 'DESC TABLES'])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
