import type { AdviceCode, Report } from '@cql-explain/report';
import type cassandra from 'cassandra-driver';
import { vi } from 'vitest';
import { insertAll } from '../support/cities.ts';
import { type Backend, startExplaining, untilReadable } from '../support/explain.ts';

/** Lower than the defaults, so that a few hundred rows show every problem. */
const THRESHOLDS = { manyRows: 100, partitionRows: 200 };

const SCHEMA = [
  'CREATE TABLE orders (customer int, id int, status text, total int, note text, PRIMARY KEY (customer, id))',
  `CREATE TABLE "Products" (id int PRIMARY KEY, "Maker" text, sku text, tags set<text>, specs map<text, text>,
     sizes frozen<list<int>>, photo blob, shelf_life duration, look vector<float, 2>)`,
  'CREATE TABLE readings (site text, sensor int, at int, kind text, value int, PRIMARY KEY ((site, sensor), at, kind)) WITH CLUSTERING ORDER BY (at DESC, kind ASC)',
  'CREATE TABLE users (id int PRIMARY KEY, email text, plan text, age int, town int, roles map<text, text>)',
  'CREATE INDEX users_email ON users (email)',
  'CREATE INDEX users_plan ON users (plan)',
  'CREATE INDEX users_age ON users (age)',
  'CREATE INDEX users_roles ON users (keys(roles))',
  'CREATE TABLE members (id int PRIMARY KEY, email text, plan text, town int)',
  "CREATE INDEX members_email ON members (email) USING 'sai'",
  "CREATE INDEX members_plan ON members (plan) USING 'sai'",
  'CREATE TABLE jobs (queue text, id int, body text, owner text, PRIMARY KEY (queue, id))',
  'CREATE TABLE tickets (id int PRIMARY KEY, state text, team text, title text)',
  'CREATE MATERIALIZED VIEW tickets_by_state AS SELECT id, state FROM tickets WHERE state IS NOT NULL AND id IS NOT NULL PRIMARY KEY (state, id)',
  'CREATE MATERIALIZED VIEW tickets_by_team AS SELECT id, team FROM tickets WHERE team IS NOT NULL AND id IS NOT NULL PRIMARY KEY (team, id)',
];

export function upTo(count: number) {
  return Array.from({ length: count }, (_, number) => number);
}

function rethrowUnlessTimeout(error: Error) {
  if (!/timeout/i.test(error.message)) throw error;
  return false;
}

/** Tables that between them have every problem. Stored text starts with `zq` wherever no statement names it. */
export async function openShop(backend: Backend) {
  const explaining = await startExplaining(backend, 1, { thresholds: THRESHOLDS, sampleLifetimeMs: 1 });
  const { client, explain } = explaining;
  for (const ddl of SCHEMA) await client.execute(ddl);
  // A busy node can time out, and these writes can be repeated.
  const load = (cql: string, rows: unknown[][]) =>
    vi.waitUntil(() => insertAll(client, cql, rows, 1).then(() => true, rethrowUnlessTimeout), 120_000);
  const plan = (id: number) => (id % 50 === 0 ? 'gold' : id % 2 ? 'free' : 'zqpaid');

  await load(
    'INSERT INTO orders (customer, id, status, total, note) VALUES (?, ?, ?, ?, ?)',
    upTo(300).map((id) => [
      Math.floor(id / 3),
      id,
      id % 20 === 0 ? 'refunded' : 'sent',
      id,
      `zqnote ${id % 40}`,
    ]),
  );
  await load(
    'INSERT INTO "Products" (id, "Maker", sku, tags, specs, sizes, photo, shelf_life) VALUES (?, ?, ?, ?, ?, ?, ?, 1d)',
    upTo(150).map((id) => [
      id,
      `m${id % 15}`,
      `s${id}`,
      [`t${id % 15}`],
      { [`k${id % 15}`]: `v${id % 10}` },
      [id % 15],
      Buffer.of(id % 15),
    ]),
  );
  await client.execute('UPDATE "Products" SET look = [1, 2] WHERE id = 1');
  await load('INSERT INTO readings (site, sensor, at, kind, value) VALUES (?, ?, ?, ?, ?)', [
    ...upTo(600).map((at) => ['hub', 0, at, `k${at % 10}`, at]),
    ...upTo(200).map((at) => [`s${Math.floor(at / 20)}`, Math.floor(at / 5) % 4, at, `k${at % 10}`, at]),
  ]);
  const people = upTo(200).map((id) => [id, `u${id}@zq.example`, plan(id), id % 25]);
  await load('INSERT INTO members (id, email, plan, town) VALUES (?, ?, ?, ?)', people);
  await load(
    'INSERT INTO users (id, email, plan, town, age, roles) VALUES (?, ?, ?, ?, ?, ?)',
    people.map((person, id) => [...person, id % 40, { [`r${id % 20}`]: `w${id % 20}` }]),
  );
  await load(
    "DELETE FROM jobs WHERE queue = 'mail' AND id = ?",
    upTo(1100).map((id) => [id]),
  );
  await load(
    "INSERT INTO jobs (queue, id, body, owner) VALUES ('mail', ?, 'zq', 'zq')",
    upTo(5).map((id) => [1100 + id]),
  );
  await client.execute("INSERT INTO tickets (id, state, team, title) VALUES (1, 'open', 'zqweb', 'zq')");
  for (const where of ["email = ''", "plan = ''"]) {
    await untilReadable(client, `SELECT id FROM users WHERE ${where}`);
    await untilReadable(client, `SELECT id FROM members WHERE ${where}`);
  }

  async function report(cql: string, options: cassandra.QueryOptions = {}): Promise<Report> {
    return (await explain(cql, [], options)).report;
  }
  async function advice(code: AdviceCode, cql: string, options?: cassandra.QueryOptions) {
    return (await report(cql, options)).advice.filter((each) => each.code === code);
  }
  return { ...explaining, load, report, advice };
}

export type Shop = Awaited<ReturnType<typeof openShop>>;
