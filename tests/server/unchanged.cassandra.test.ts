// What a stock node sends is what the client gets, and the other way round.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { encodeInt } from '@cql-explain/values/internal';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { messageOf, WireClient } from '../protocol/wire-client.ts';
import { connect as connectDriver, STOCK, uniqueName } from '../support/cassandra.ts';
import { DIALECTS } from './piped.ts';
import { serve } from './set-up.ts';

const keyspace = uniqueName('unchanged');
const table = `${keyspace}.t`;

async function administer(...statements: string[]) {
  const driver = await connectDriver(STOCK);
  for (const statement of statements) await driver.execute(statement);
  await driver.shutdown();
}

beforeAll(() =>
  administer(
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    `CREATE TABLE ${table} (p int PRIMARY KEY, v blob)`,
  ),
);
afterAll(() => administer(`DROP KEYSPACE ${keyspace}`));

/** Passes bytes on to a port of this test's, and keeps them. */
async function recorderBefore(port: number) {
  const seen = { requests: [] as Buffer[], answers: [] as Buffer[] };
  const server = createServer((near) => {
    const far = connect({ host: '127.0.0.1', port });
    near
      .on('data', (chunk) => seen.requests.push(chunk))
      .on('error', () => far.destroy())
      .pipe(far);
    far
      .on('data', (chunk) => seen.answers.push(chunk))
      .on('error', () => near.destroy())
      .pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { address: { host: '127.0.0.1', port: (server.address() as AddressInfo).port }, seen };
}

test.each(DIALECTS)(
  'v$version, $compression: traces, warnings, payloads, pages and errors pass byte for byte',
  async (dialect) => {
    const behind = await recorderBefore(STOCK.port);
    const { server } = await serve({ upstream: [behind.address] });
    const before = await recorderBefore(server.port);
    const client = await WireClient.open(before.address, dialect);
    for (const { seen } of [before, behind]) seen.requests.length = seen.answers.length = 0;

    const insert = await client.prepare(`INSERT INTO ${table} (p, v) VALUES (?, ?)`);
    const written = await Promise.all(
      [0, 1, 2].map((key) =>
        client.execute(insert, { values: [encodeInt(key), Buffer.alloc(key * 150_000, 'some text')] }),
      ),
    );
    for (const answer of written) messageOf('void', answer);
    const customPayload = new Map([['key', Buffer.from('value')]]);
    const counted = await client.query(`SELECT count(*) FROM ${table}`, {}, { tracing: true, customPayload });
    expect(counted).toMatchObject({
      traceId: expect.any(Buffer),
      warnings: [expect.stringContaining('Aggregation')],
    });
    const { pagingState } = messageOf('rows', await client.query(`SELECT * FROM ${table}`, { pageSize: 2 }));
    expect(await client.rows(`SELECT * FROM ${table}`, { pageSize: 2, pagingState })).toHaveLength(1);
    expect([
      await client.query('SELEKT'),
      await client.query(`SELECT * FROM ${table} WHERE p = 1`, { consistency: 'THREE' }),
      await client.execute({ id: Buffer.alloc(16), resultMetadataId: Buffer.alloc(16) }),
    ]).toMatchObject(['syntax-error', 'unavailable', 'unprepared'].map((code) => ({ message: { code } })));
    await client.close();

    for (const direction of ['requests', 'answers'] as const) {
      const [near, far] = [before, behind].map(({ seen }) =>
        Buffer.concat(seen[direction]).toString('base64'),
      );
      expect(near?.length).toBeGreaterThan(1000);
      expect(near === far, direction).toBe(true);
    }
  },
);
