import { setTimeout as sleep } from 'node:timers/promises';
import {
  ClusterError,
  createEngine,
  type Session,
  type SessionRequest,
  type SessionResult,
} from '@cql-explain/engine';
import type { SelectReport } from '@cql-explain/report';
import { DirectSession } from './direct-session.ts';
import { timed } from './explainer.ts';
import { type Cluster, flush, writeAll } from './load.ts';
import { printTable } from './statistics.ts';

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

const WORST: Readonly<Record<string, string>> = {
  'A filter that nothing passes, LIMIT 1':
    'SELECT * FROM flights.by_id WHERE distance = -1 LIMIT 1 ALLOW FILTERING',
  'An index that finds every row, and a filter that none passes':
    'SELECT * FROM flights.by_id WHERE delay > -9999 AND distance = -1 LIMIT 1 ALLOW FILTERING',
  'An index on wide partitions': "SELECT * FROM flights.by_origin WHERE destination = 'ORD'",
  'A legacy index on two values': 'SELECT * FROM worst.flags WHERE flag = 1',
  'IN of 10,000 keys': `SELECT * FROM flights.by_id WHERE id IN (${upTo(10_000)})`,
  'IN of every wide partition, with LIMIT': `SELECT * FROM flights.by_week WHERE week IN (${upTo(40).map((week) => 1610 + week)}) LIMIT 2000`,
  'A slice that no partition has': 'SELECT * FROM flights.by_route WHERE departed < 0 ALLOW FILTERING',
  'count(*) of everything': 'SELECT count(*) FROM flights.by_week_origin',
  '150,000 deleted partitions': 'SELECT * FROM worst.emptied LIMIT 2',
  'A queue behind 110,000 deleted rows': 'SELECT * FROM worst.queue WHERE p = 0 LIMIT 1',
  'Rows of 256 KiB': 'SELECT * FROM worst.large',
};

/** Explains the worst statements with tracing forced on every probe, and adds up what Cassandra says that it read. */
export async function measureWorstCases(cluster: Cluster): Promise<void> {
  await loadWorstTables(cluster);
  const direct = await DirectSession.open(cluster.port);
  const rows: (string | number)[][] = [];
  for (const [name, statement] of Object.entries(WORST)) {
    const traceIds: Buffer[] = [];
    let bytes = 0;
    const session: Session = {
      async execute(request: SessionRequest): Promise<SessionResult> {
        if (!/ FROM "?(flights|worst)\b/.test(request.cql)) return direct.execute(request);
        const outcome = await direct
          .execute({ ...request, tracing: true })
          .catch((error: ClusterError) => error);
        if (outcome.traceId) traceIds.push(outcome.traceId);
        if (outcome instanceof ClusterError) throw outcome;
        bytes += outcome.rows.flat().reduce((sum, value) => sum + (value?.length ?? 0), 0);
        return request.tracing ? outcome : { ...outcome, traceId: undefined };
      },
    };
    const caller = { session, identity: { kind: 'role', name: 'cassandra' } } as const;
    const engine = createEngine({ maxProbeMs: 60_000 });
    const { result, ms } = await timed(() =>
      engine.execute({ cql: `EXPLAIN (SUMMARY) ${statement}`, consistency: 'ONE', pageSize: 5000 }, caller),
    );
    const { summary, complete } = ('report' in result ? result.report : {}) as SelectReport;
    await sleep(1500);
    const read = await tracedReads(cluster, traceIds);
    rows.push([
      name,
      traceIds.length,
      `${read.liveRows}${read.uncounted > 0 ? ` (${read.uncounted} traces incomplete)` : ''}`,
      summary?.rowsRead ?? '',
      read.tombstones,
      Math.round(bytes / 1024),
      Math.round(ms),
      complete ? 'no' : 'yes',
    ]);
  }
  direct.close();
  printTable(
    `The worst statements, ${cluster.nodes} node(s); the budget is 64 probes and 5,000 rows`,
    [
      'Statement',
      'Probes',
      'Live rows, by the traces',
      'By its own count',
      'Tombstones',
      'KiB',
      'ms, all traced',
      'Stopped early',
    ],
    rows,
  );
}

/** A speculative retry counts too: the cluster did read those rows. */
async function tracedReads(
  { client }: Cluster,
  traceIds: readonly Buffer[],
): Promise<{ liveRows: number; tombstones: number; uncounted: number }> {
  const totals = { liveRows: 0, tombstones: 0, uncounted: 0 };
  for (const id of traceIds) {
    const { rows } = await client.execute(
      'SELECT activity FROM system_traces.events WHERE session_id = ?',
      [id],
      { fetchSize: 1_000_000 },
    );
    const counts = rows
      .map(({ activity }) => /^Read (\d+) live rows and (\d+)/.exec(activity))
      .filter((count) => count !== null);
    const started = rows.filter(({ activity }) => /^Executing (seq scan|read on)/.test(activity)).length;
    if (counts.length < Math.max(1, started)) totals.uncounted++;
    for (const [, live, dead] of counts) {
      totals.liveRows += Number(live);
      totals.tombstones += Number(dead);
    }
  }
  return totals;
}

async function loadWorstTables(cluster: Cluster): Promise<void> {
  const { client, nodes } = cluster;
  if (client.metadata.keyspaces.worst) return;
  for (const cql of [
    `CREATE KEYSPACE worst WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${nodes === 1 ? 1 : 2}}`,
    'CREATE TABLE worst.emptied (p int PRIMARY KEY, v int)',
    'CREATE TABLE worst.queue (p int, c int, v int, PRIMARY KEY (p, c))',
    'CREATE TABLE worst.large (p int PRIMARY KEY, body blob)',
    'CREATE TABLE worst.flags (p int PRIMARY KEY, flag int)',
    'CREATE INDEX ON worst.flags (flag)',
  ]) {
    await client.execute(cql);
  }
  await writeAll(
    client,
    'DELETE FROM worst.emptied WHERE p = ?',
    upTo(150_000).map((p) => [p]),
  );
  await writeAll(
    client,
    'DELETE FROM worst.queue WHERE p = 0 AND c = ?',
    upTo(110_000).map((c) => [c]),
  );
  await client.execute('INSERT INTO worst.queue (p, c, v) VALUES (0, 110000, 1)');
  await writeAll(
    client,
    'INSERT INTO worst.flags (p, flag) VALUES (?, ?)',
    upTo(30_000).map((p) => [p, p % 2]),
  );
  for (const p of upTo(200))
    await client.execute('INSERT INTO worst.large (p, body) VALUES (?, ?)', [p, Buffer.alloc(256 * 1024, p)]);
  await flush(cluster, 'worst', 'emptied');
}
