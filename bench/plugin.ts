// What the plugin costs ordinary prepared reads, as a ratio to the bare driver in the same run.
import { withExplain } from '@cql-explain/driver-plugin';
import cassandra from 'cassandra-driver';
import { connect, retrying } from './estimates/load.ts';
import { median, printTable } from './estimates/statistics.ts';
import { medianWithRange } from './median-with-range.ts';

const ROWS = 1000;
const IN_FLIGHT = 32;
const WARM_UP_MS = 1500;
const TURN_MS = 20;
const ROUNDS = 1600;
const TARGET = 0.98;

type Execute = (cql: string, values: number[], options: cassandra.QueryOptions) => Promise<unknown>;

/** Reads a second. */
async function throughput(execute: Execute, forMs: number): Promise<number> {
  const started = performance.now();
  let reads = 0;
  async function reader(): Promise<void> {
    while (performance.now() - started < forMs) {
      await execute('SELECT name FROM plugin_bench.item WHERE id = ?', [reads++ % ROWS], {
        prepare: true,
      });
    }
  }
  await Promise.all(Array.from({ length: IN_FLIGHT }, reader));
  return (reads * 1000) / (performance.now() - started);
}

async function load(client: cassandra.Client): Promise<void> {
  for (const statement of [
    "CREATE KEYSPACE IF NOT EXISTS plugin_bench WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
    'CREATE TABLE IF NOT EXISTS plugin_bench.item (id int PRIMARY KEY, name text)',
  ]) {
    await retrying(() => client.execute(statement));
  }
  for (let id = 0; id < ROWS; id++) {
    await client.execute('INSERT INTO plugin_bench.item (id, name) VALUES (?, ?)', [id, `item ${id}`]);
  }
}

export async function measurePlugin(port: number): Promise<void> {
  let reports = 0;
  const auto = { thresholdMs: 100, onReport: (): number => reports++, onError: console.error };
  const bare = await connect(port);
  // Connections differ by more than the plugin costs, so each client is compared with its own bare method.
  const pairs = [
    { name: 'No plugin, for the noise', client: bare },
    { name: 'Plugin', client: withExplain(await connect(port)) },
    {
      name: `Plugin, explaining above ${auto.thresholdMs} ms`,
      client: withExplain(await connect(port), { auto }),
    },
  ].map(({ name, client }) => ({
    name,
    client,
    own: client.execute.bind(client) as Execute,
    driver: cassandra.Client.prototype.execute.bind(client) as Execute,
    rates: [] as Record<'own' | 'driver', number>[],
  }));

  try {
    await load(bare);
    for (const { own, driver } of pairs)
      for (const execute of [own, driver]) await throughput(execute, WARM_UP_MS);
    for (let round = 0; round < ROUNDS; round++) {
      for (const pair of pairs) {
        const rates = { own: 0, driver: 0 };
        for (const side of round % 2 === 0 ? (['own', 'driver'] as const) : (['driver', 'own'] as const)) {
          rates[side] = await throughput(pair[side], TURN_MS);
        }
        pair.rates.push(rates);
      }
    }
  } finally {
    await Promise.all(pairs.map(({ client }) => client.shutdown()));
  }

  printTable(
    `Prepared reads, ${IN_FLIGHT} in flight, ${ROUNDS} rounds of ${TURN_MS} ms a side; the target is ${TARGET}`,
    ['Client', 'Reads a second', 'Ratio to the bare driver, median (95% range)'],
    pairs.map(({ name, rates }) => [
      name,
      Math.round(median(rates.map(({ own }) => own))),
      medianWithRange(rates.map(({ own, driver }) => own / driver)),
    ]),
  );
  console.log(`Automatic reports: ${reports}`);
}
