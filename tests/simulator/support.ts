import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { QueryMessage } from '@cql-explain/protocol';
import { createSimulator, type SimulatorOptions } from '@cql-explain/simulator';
import { decodeInet, decodeInt, decodeText, decodeUuid } from '@cql-explain/values/internal';
import { onTestFinished } from 'vitest';
import { Connection, type Statement } from '../differential/connection.ts';
import { STOCK, uniqueName } from '../support/cassandra.ts';

export function createKeyspace(name: string, factor: number) {
  return `CREATE KEYSPACE ${name} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${factor}}`;
}

/** A simulator that lasts for one test, and a connection that uses its keyspace `ks`. */
export async function start(
  script: string,
  { factor = 3, ...options }: SimulatorOptions & { factor?: number } = {},
) {
  const simulator = createSimulator(options);
  onTestFinished(() => simulator.close());
  simulator.load(`${createKeyspace('ks', factor)}; USE ks; ${script}`);
  const connection = await Connection.open(simulator.connect());
  await connection.rows({ cql: 'USE ks' });
  return { simulator, connection };
}

/** A connection to stock Cassandra that uses a new keyspace. `close` drops it. */
export async function openStock(factor: number) {
  const keyspace = uniqueName('simulator');
  const connection = await Connection.open(connect({ ...STOCK, noDelay: true }));
  await connection.rows({ cql: createKeyspace(keyspace, factor) });
  await connection.rows({ cql: `USE ${keyspace}` });
  async function close() {
    await connection.run({ cql: `DROP KEYSPACE ${keyspace}` });
    connection.close();
  }
  return { keyspace, connection, close };
}

/** Cassandra builds an index in the background, even on an empty table. */
export async function untilIndexed(connection: Connection, keyspace: string, count: number) {
  const cql = `SELECT index_name FROM system."IndexInfo" WHERE table_name = '${keyspace}'`;
  for (let attempt = 0; (await connection.rows({ cql })).length < count; attempt++) {
    if (attempt === 600) throw new Error('The indexes were not built within a minute');
    await sleep(100);
  }
}

/** The first column of every row, as numbers. */
export async function ints(connection: Connection, cql: string, options: Partial<Statement> = {}) {
  return (await connection.rows({ cql, ...options })).map(([value]) => (value ? decodeInt(value) : null));
}

export function range(from: number, to: number) {
  return Array.from({ length: to - from }, (_, at) => from + at);
}

export interface Event {
  source: string;
  thread: string;
  activity: string;
  elapsed: number;
}

export async function eventsOf(connection: Connection, traceId: Buffer | undefined): Promise<Event[]> {
  if (!traceId) throw new Error('The response has no trace id');
  const cql = `SELECT source, thread, activity, source_elapsed FROM system_traces.events WHERE session_id = ${decodeUuid(traceId)}`;
  return (await connection.rows({ cql })).map(([source, thread, activity, elapsed]) => ({
    source: source ? decodeInet(source) : '',
    thread: thread ? decodeText(thread) : '',
    activity: activity ? decodeText(activity) : '',
    elapsed: elapsed ? decodeInt(elapsed) : Number.NaN,
  }));
}

/** Runs every page of a read, traced, and gives each page's trace id. */
export async function tracePages(connection: Connection, cql: string, options: Partial<QueryMessage> = {}) {
  const traceIds: (Buffer | undefined)[] = [];
  let pagingState: Buffer | undefined;
  do {
    const query = {
      kind: 'query',
      query: cql,
      consistency: 'ONE',
      pageSize: 5000,
      ...options,
      pagingState,
    } as const;
    const { message, traceId } = await connection.send(query, true);
    if (message.kind === 'error' && message.code !== 'read-failure')
      throw new Error(`${cql}: ${message.text}`);
    traceIds.push(traceId);
    pagingState = message.kind === 'rows' ? message.pagingState : undefined;
  } while (pagingState);
  return traceIds;
}

/** For each page, `live/tombstones` of each read of a user's table, sorted. */
export async function countsOf(connection: Connection, traceIds: readonly (Buffer | undefined)[]) {
  const pages: string[] = [];
  for (const traceId of traceIds) {
    const counts = withoutSystemReads(await eventsOf(connection, traceId)).flatMap(({ activity }) => {
      const [, live, tombstones] = /^Read (\d+) live rows and (\d+) tombstone/.exec(activity) ?? [];
      return live ? [`${live}/${tombstones}`] : [];
    });
    pages.push(counts.sort().join(' '));
  }
  return pages;
}

/** Drops the reads of roles and node state that Cassandra mixes into any trace. */
export function withoutSystemReads(events: readonly Event[]) {
  const inSystemRead = new Set<string>();
  return events.filter(({ source, thread, activity }) => {
    const worker = `${source} ${thread}`;
    if (
      /^Executing single-partition query on (roles|role_\w+|\w+_permissions|local|peers(_v2)?|paxos)$/.test(
        activity,
      )
    ) {
      inSystemRead.add(worker);
    }
    if (!inSystemRead.has(worker)) return true;
    if (/^Read \d+ live rows/.test(activity)) inSystemRead.delete(worker);
    return false;
  });
}
