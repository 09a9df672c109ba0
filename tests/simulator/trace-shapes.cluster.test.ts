import { connect } from 'node:net';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { Connection } from '../differential/connection.ts';
import { STOCK } from '../support/cassandra.ts';
import { eventsOf, openStock, start, untilIndexed, withoutSystemReads } from './support.ts';

const SETUP = [
  'CREATE TABLE t (k int, c int, sai int, legacy int, sasi int, other int, PRIMARY KEY (k, c))',
  "CREATE INDEX by_sai ON t (sai) USING 'sai'",
  "CREATE INDEX by_other ON t (other) USING 'sai'",
  'CREATE INDEX by_legacy ON t (legacy)',
  "CREATE CUSTOM INDEX by_sasi ON t (sasi) USING 'org.apache.cassandra.index.sasi.SASIIndex'",
];
const ROWS = [
  ...['1, 1', '1, 2', '2, 1'].map(
    (key) => `INSERT INTO t (k, c, sai, legacy, sasi) VALUES (${key}, 1, 1, 1)`,
  ),
  'UPDATE t SET other = 2 WHERE k = 1 AND c IN (2, 4)',
  'DELETE FROM t WHERE k = 1 AND c = 3',
];

/** What depends on the ring, on the snitch or on time. The counts of rows and tombstones stay. */
const VARIABLE: [RegExp, string][] = [
  [/Full\(.*\)$|\/127\.0\.0\.\d:\d+/g, 'node'],
  [/size \d+ bytes|took \d+ microseconds|concurrency of \d+.*|cardinalities are .*?\. /g, ''],
  [/(indexes|with) (by_\w+,)+by_\w+/g, 'indexes'],
  [/reading (data|digest)/, 'reading'],
  [/read on \w+\./, 'read on '],
];

let stock: Awaited<ReturnType<typeof openStock>>;

beforeAll(async () => {
  stock = await openStock(3);
  for (const cql of SETUP) await stock.connection.rows({ cql });
  // Building an index flushes the table, so the rows must wait for every node.
  for (const host of ['127.0.0.1', '127.0.0.2', '127.0.0.3']) {
    const node = await Connection.open(connect({ ...STOCK, host }));
    await untilIndexed(node, stock.keyspace, 4).finally(() => node.close());
  }
  for (const cql of ROWS) await stock.connection.rows({ cql, consistency: 'ALL' });
  // The coordinator hears of the others' indexes a little later still.
  for (const column of ['sai', 'other', 'legacy', 'sasi']) {
    const cql = `SELECT * FROM t WHERE ${column} = 1`;
    await vi.waitFor(() => stock.connection.rows({ cql, consistency: 'ALL' }), {
      timeout: 60_000,
      interval: 200,
    });
  }
});
afterAll(() => stock.close());

async function traced(connection: Connection, cql: string) {
  // This refreshes the role's cached permissions, whose reads on other nodes would otherwise be in the trace.
  await connection.rows({ cql: 'SELECT * FROM t WHERE k = 0' });
  const { traceId } = await connection.run({ cql, consistency: 'ALL', pageSize: 5000, trace: true });
  return async () =>
    withoutSystemReads(await eventsOf(connection, traceId))
      .map(({ source, thread, activity }) => {
        const text = VARIABLE.reduce((line, [pattern, stand]) => line.replace(pattern, stand), activity);
        // Cassandra may run a stage's task on the thread that asks for it, so only the network's is fixed.
        return `${source} ${thread.startsWith('Messaging') ? 'network' : 'worker'} ${text}`;
      })
      .sort();
}

// The cache can still expire at just that moment, hence the retries.
it.each([
  'SELECT * FROM t WHERE k = 1',
  'SELECT * FROM t WHERE k IN (1, 2) AND c = 1',
  'SELECT * FROM t',
  'SELECT * FROM t WHERE sai = 1',
  'SELECT * FROM t WHERE sai = 1 AND k = 1',
  'SELECT * FROM t WHERE sai = 1 AND other = 2',
  'SELECT * FROM t WHERE sai = 1 AND other = 2 AND k = 1',
  'SELECT * FROM t WHERE legacy = 1',
  'SELECT * FROM t WHERE sasi = 1',
  'INSERT INTO t (k, c, legacy) VALUES (7, 1, 7)',
  'BEGIN BATCH INSERT INTO t (k, c) VALUES (8, 1) INSERT INTO t (k, c) VALUES (9, 1) APPLY BATCH',
])('three nodes write the same events, on the same nodes, for %s', { retry: 3 }, async (cql) => {
  const { connection } = await start([...SETUP, ...ROWS].join(';'));
  const simulated = await (await traced(connection, cql))();
  await expect
    .poll(await traced(stock.connection, cql), { timeout: 10_000, interval: 200 })
    .toEqual(simulated);
});
