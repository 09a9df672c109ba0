import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Schema, schemaFromCql, type Table } from '@cql-explain/planner/internal';
import { createSimulator } from '@cql-explain/simulator';
import type { Value } from '@cql-explain/values';
import { STOCK, uniqueName } from '../support/cassandra.ts';
import { Connection, type Outcome, type Statement } from './connection.ts';

/** One new keyspace with the same schema on stock Cassandra and on the simulator. Both connections USE it. */
export interface Pair {
  readonly keyspace: string;
  readonly schema: Schema;
  /** Tables and views. */
  readonly tables: readonly Table[];
  readonly stock: Connection;
  readonly simulator: Connection;
  run(statement: Statement): Promise<{ stock: Outcome; simulator: Outcome }>;
  /** Runs statements in order on both, and throws if either refuses one. */
  load(statements: readonly string[]): Promise<void>;
  /** Drops the keyspace. */
  close(): Promise<void>;
}

/** `DIFFERENTIAL_SEEDS=2,3,4` tries other schemas, data and statements. */
export const SEEDS: readonly number[] = (process.env.DIFFERENTIAL_SEEDS ?? '1').split(',').map(Number);

export async function openPair(ddl: readonly string[]): Promise<Pair> {
  const keyspace = uniqueName('differential');
  const setup = [
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    `USE ${keyspace}`,
    ...ddl,
  ];
  const schema = schemaFromCql(setup.join(';\n'));
  const tables = [...(schema.keyspaces.get(keyspace)?.tables.values() ?? [])];
  const cluster = createSimulator();
  const stock = await Connection.open(connect({ ...STOCK, noDelay: true }));
  const simulator = await Connection.open(cluster.connect());
  const pair: Pair = {
    keyspace,
    schema,
    tables,
    stock,
    simulator,
    async run(statement) {
      const [real, simulated] = await Promise.all([stock.run(statement), simulator.run(statement)]);
      return { stock: real, simulator: simulated };
    },
    async load(statements) {
      for (const cql of statements) await Promise.all([stock.rows({ cql }), simulator.rows({ cql })]);
    },
    async close() {
      await stock.run({ cql: `DROP KEYSPACE IF EXISTS ${keyspace}` });
      stock.close();
      await cluster.close();
    },
  };
  try {
    await pair.load(setup);
    await untilBuilt(pair);
  } catch (error) {
    await pair.close();
    throw error;
  }
  return pair;
}

/** Cassandra builds indexes and views in the background, even on empty tables. */
async function untilBuilt({ stock, keyspace, tables }: Pair): Promise<void> {
  const expected = tables.reduce((sum, table) => sum + table.indexes.length + (table.view ? 1 : 0), 0);
  for (let attempt = 0; attempt < 600; attempt++) {
    const indexes = await stock.rows({
      cql: `SELECT * FROM system."IndexInfo" WHERE table_name = '${keyspace}'`,
    });
    const views = await stock.rows({
      cql: `SELECT * FROM system.built_views WHERE keyspace_name = '${keyspace}'`,
    });
    if (indexes.length + views.length >= expected) return;
    await sleep(100);
  }
  throw new Error(`The indexes and views of ${keyspace} were not built within a minute`);
}

/** How the simulator's outcome differs from Cassandra's, the wording of errors aside. */
export function difference(stock: Outcome, simulator: Outcome): string | undefined {
  const aspects: Record<string, (outcome: Outcome) => unknown> = {
    verdict: ({ error }) => (error ? `${error.code} at ${error.at}` : 'accepted'),
    prepared: ({ prepared }) => prepared,
    columns: ({ columns }) => columns,
    'row count': ({ pages }) => pages.flat().length,
    rows: ({ pages }) => pages.flat().map(showRow),
    // Whether an empty page ends the result depends on how the ring is cut.
    pages: ({ pages }) => pages.map((page) => page.length).filter((length) => length > 0),
  };
  for (const [aspect, view] of Object.entries(aspects)) {
    const [expected, actual] = firstDifference(view(stock), view(simulator));
    if (expected === actual) continue;
    const why = (outcome: Outcome): string => (outcome.error ? ` (${outcome.error.message})` : '');
    return `${aspect}: Cassandra ${expected}${why(stock)}, simulator ${actual}${why(simulator)}`;
  }
  return undefined;
}

function firstDifference(a: unknown, b: unknown): [string, string] {
  if (!Array.isArray(a) || !Array.isArray(b)) return [JSON.stringify(a), JSON.stringify(b)];
  const position = Array.from({ length: Math.max(a.length, b.length) }).findIndex(
    (_, place) => a[place] !== b[place],
  );
  return position < 0 ? ['', ''] : [`[${position}] ${a[position]}`, `[${position}] ${b[position]}`];
}

function showRow(row: readonly (Value | 'unset')[]): string {
  return row
    .map((value) => (Buffer.isBuffer(value) ? `0x${value.toString('hex')}` : String(value)))
    .join(' ');
}

/** Enough to run a statement again by hand. */
export function showStatement({ cql, values, prepare, pageSize, consistency }: Statement): string {
  const notes = [
    values?.length && `values ${showRow(values)}`,
    prepare && 'prepared',
    pageSize && `pages of ${pageSize}`,
    consistency,
  ];
  return `${cql} -- ${notes.filter(Boolean).join(', ')}`;
}
