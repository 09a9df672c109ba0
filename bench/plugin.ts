// What the plugin costs ordinary prepared reads, as a ratio to the bare driver in the same run.
import { withExplain } from '@cql-explain/driver-plugin';
import type cassandra from 'cassandra-driver';
import { connect, retrying } from './estimates/load.ts';

const ROWS = 1000;
const IN_FLIGHT = 32;
const WARM_UP_MS = 2500;
const TURN_MS = 100;
const ROUNDS = 120;
const TARGET = 0.98;

/** Reads a second. */
async function throughput(client: cassandra.Client, forMs: number): Promise<number> {
  const started = performance.now();
  let reads = 0;
  async function reader(): Promise<void> {
    while (performance.now() - started < forMs) {
      await client.execute('SELECT name FROM plugin_bench.item WHERE id = ?', [reads++ % ROWS], {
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

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** The median, with the ranks that bound it at 95% whatever the distribution. */
function summary(ratios: readonly number[]): string {
  const sorted = ratios.toSorted((a, b) => a - b);
  const margin = Math.ceil(0.98 * Math.sqrt(sorted.length));
  const [low, high] = [-margin, margin].map((offset) => sorted[(sorted.length >> 1) + offset]?.toFixed(3));
  return `${median(ratios).toFixed(3)} (${low} to ${high})`;
}

export async function measurePlugin(port: number): Promise<void> {
  let reports = 0;
  const auto = { thresholdMs: 100, onReport: (): number => reports++, onError: console.error };
  const bare = await connect(port);
  const sides = [
    { name: 'bare driver', client: bare },
    { name: 'bare driver again, for the noise', client: await connect(port) },
    { name: 'plugin', client: withExplain(await connect(port)) },
    {
      name: `plugin, explaining above ${auto.thresholdMs} ms`,
      client: withExplain(await connect(port), { auto }),
    },
  ].map((side) => ({ ...side, rates: [] as number[] }));

  try {
    await load(bare);
    for (const { client } of sides) await throughput(client, WARM_UP_MS);
    for (let round = 0; round < ROUNDS; round++) {
      // Each side takes each place equally often, in both directions.
      const first = round % sides.length;
      const order = [...sides.slice(first), ...sides.slice(0, first)];
      if (Math.floor(round / sides.length) % 2 === 1) order.reverse();
      for (const { client, rates } of order) rates.push(await throughput(client, TURN_MS));
    }
  } finally {
    await Promise.all(sides.map(({ client }) => client.shutdown()));
  }

  const baseline = sides[0]?.rates ?? [];
  console.log(
    `\nPrepared reads, ${IN_FLIGHT} in flight, ${ROUNDS} rounds of ${TURN_MS} ms a side. The target ratio is ${TARGET}.`,
  );
  console.table(
    sides.map(({ name, rates }) => ({
      client: name,
      'reads a second': Math.round(median(rates)),
      'median ratio (95% range)': summary(rates.map((rate, round) => rate / (baseline[round] ?? Number.NaN))),
    })),
  );
  console.log(`Automatic reports: ${reports}`);
}
