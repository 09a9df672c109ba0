import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Connection } from '../differential/connection.ts';
import { Random } from '../differential/random.ts';
import { COUNT_CASES, COUNTS_TABLE, manyTombstones, readOf } from './count-cases.ts';
import { RANDOM_SCHEMA, randomRead, randomWrite } from './random-statements.ts';
import { countsOf, openStock, range, start, tracePages, untilIndexed } from './support.ts';

/** Cassandra writes a trace in the background. */
const PATIENCE = { timeout: 20_000, interval: 200 };
const SEED = Number(process.env.SIMULATOR_SEED ?? 1);

let stock: Awaited<ReturnType<typeof openStock>>;

beforeAll(async () => {
  stock = await openStock(1);
  await runAll(stock.connection, [COUNTS_TABLE, ...RANDOM_SCHEMA]);
  await untilIndexed(
    stock.connection,
    stock.keyspace,
    RANDOM_SCHEMA.filter((cql) => cql.includes('INDEX')).length,
  );
});
afterAll(() => stock.close());

async function runAll(connection: Connection, statements: readonly string[]) {
  for (const cql of statements) await connection.rows({ cql });
}

describe('stock Cassandra counts what the simulator is held to', () => {
  it.each(COUNT_CASES.map((example, k) => ({ ...example, k })))('$name', async (example) => {
    const { connection } = stock;
    await runAll(connection, example.writes(example.k));
    const traces = await tracePages(connection, readOf(example, example.k), {
      pageSize: example.pageSize ?? 5000,
      nowInSeconds: Math.floor(Date.now() / 1000) + (example.later ?? 0),
    });
    await expect.poll(() => countsOf(connection, traces), PATIENCE).toEqual(example.pages);
  });
});

it('warns and fails at the same numbers of tombstones, in the same words', async () => {
  const sizes = [1000, 1001, 100_001];
  const writes = sizes.flatMap((size) => manyTombstones(size, size));
  const { connection } = await start([COUNTS_TABLE, ...writes].join(';'), { nodes: 1, factor: 1 });
  await runAll(stock.connection, writes);
  const outcome = async (on: Connection, cql: string) => {
    const { error, warnings, pages } = await on.run({ cql });
    return {
      pages,
      error: error && [error.code, error.message.replace(/:\d+$/, '')],
      warnings: warnings.map((warning) => warning.replace(/query .*; token/, 'query; token')),
    };
  };
  const reads = sizes.map((size) => `SELECT c FROM t WHERE k = ${size} LIMIT 1`);
  for (const cql of [...reads, 'SELECT c FROM t WHERE k = 100001 AND c > 0']) {
    expect(await outcome(connection, cql), cql).toEqual(await outcome(stock.connection, cql));
  }
});

it('agrees on rows, pages and counts over random deletes and reads', async () => {
  const random = new Random(SEED);
  const { connection } = await start(RANDOM_SCHEMA.join(';'), { nodes: 1, factor: 1 });
  const nowInSeconds = Math.floor(Date.now() / 1000);
  for (const cql of range(0, 700).map((step) => randomWrite(random, step))) {
    await Promise.all([stock.connection, connection].map((on) => on.rows({ cql, nowInSeconds })));
  }
  const reads = [];
  for (const _ of range(0, 250)) {
    const options = { pageSize: random.pick([3, 7, 20, 5000]), nowInSeconds: nowInSeconds + 1000 };
    const cql = randomRead(random);
    const label = `${cql} -- pages of ${options.pageSize}`;
    const [real, simulated] = await Promise.all(
      [stock.connection, connection].map((on) => on.run({ cql, ...options })),
    );
    expect.soft(simulated?.pages, label).toEqual(real?.pages);
    const expected = await countsOf(connection, await tracePages(connection, cql, options));
    reads.push({ label, expected, traces: await tracePages(stock.connection, cql, options) });
  }
  for (const { label, expected, traces } of reads) {
    await expect
      .poll(() => countsOf(stock.connection, traces), { ...PATIENCE, message: label })
      .toEqual(expected);
  }
});
