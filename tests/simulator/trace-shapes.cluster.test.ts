import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Connection } from '../differential/connection.ts';
import { eventsOf, openStock, start, untilIndexed, withoutSystemReads } from './support.ts';

const SETUP = [
  'CREATE TABLE t (k int, c int, sai int, legacy int, sasi int, PRIMARY KEY (k, c))',
  "CREATE INDEX by_sai ON t (sai) USING 'sai'",
  'CREATE INDEX by_legacy ON t (legacy)',
  "CREATE CUSTOM INDEX by_sasi ON t (sasi) USING 'org.apache.cassandra.index.sasi.SASIIndex'",
];
const ROWS = [
  ...['1, 1', '1, 2', '2, 1'].map(
    (key) => `INSERT INTO t (k, c, sai, legacy, sasi) VALUES (${key}, 1, 1, 1)`,
  ),
  'DELETE FROM t WHERE k = 1 AND c = 3',
];

/** What depends on the ring, on the snitch or on time. The counts of rows and tombstones stay. */
const VARIABLE: [RegExp, string][] = [
  [/Full\(.*\)$|\/127\.0\.0\.\d:\d+/g, 'node'],
  [/size \d+ bytes|took \d+ microseconds|concurrency of \d+.*|cardinalities are .*?\. /g, ''],
  [/reading (data|digest)/, 'reading'],
  [/read on \w+\./, 'read on '],
];

let stock: Awaited<ReturnType<typeof openStock>>;

beforeAll(async () => {
  stock = await openStock(3);
  for (const cql of SETUP) await stock.connection.rows({ cql });
  await untilIndexed(stock.connection, stock.keyspace, 3);
  for (const cql of ROWS) await stock.connection.rows({ cql, consistency: 'ALL' });
  // The other nodes build their indexes in their own time.
  for (const column of ['sai', 'legacy', 'sasi']) {
    const read = () =>
      stock.connection.run({ cql: `SELECT * FROM t WHERE ${column} = 1`, consistency: 'ALL' });
    await expect.poll(async () => (await read()).error, { timeout: 60_000 }).toBeUndefined();
  }
});
afterAll(() => stock.close());

async function traced(connection: Connection, cql: string) {
  const { traceId } = await connection.run({ cql, consistency: 'ALL', pageSize: 5000, trace: true });
  return async () =>
    withoutSystemReads(await eventsOf(connection, traceId))
      .map(({ source, thread, activity }) => {
        const text = VARIABLE.reduce((line, [pattern, stand]) => line.replace(pattern, stand), activity);
        return `${source} ${thread.replace(/[-\d]+$/, '')} ${text}`;
      })
      .sort();
}

it.each([
  'SELECT * FROM t WHERE k = 1',
  'SELECT * FROM t WHERE k IN (1, 2) AND c = 1',
  'SELECT * FROM t',
  'SELECT * FROM t WHERE sai = 1',
  'SELECT * FROM t WHERE sai = 1 AND k = 1',
  'SELECT * FROM t WHERE legacy = 1',
  'SELECT * FROM t WHERE sasi = 1',
  'INSERT INTO t (k, c, legacy) VALUES (7, 1, 7)',
  'BEGIN BATCH INSERT INTO t (k, c) VALUES (8, 1) INSERT INTO t (k, c) VALUES (9, 1) APPLY BATCH',
])('three nodes write the same events, on the same nodes and threads, for %s', async (cql) => {
  const { connection } = await start([...SETUP, ...ROWS].join(';'));
  const simulated = await (await traced(connection, cql))();
  await expect
    .poll(await traced(stock.connection, cql), { timeout: 10_000, interval: 200 })
    .toEqual(simulated);
});
