import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { decodeSideband } from '@cql-explain/protocol';
import type { SelectReport } from '@cql-explain/report';
import type cassandra from 'cassandra-driver';
import type { DataSet } from './data-sets.ts';
import { consistencyOf } from './explainer.ts';
import { type Cluster, connect, groupBy } from './load.ts';
import { toCql } from './query.ts';
import { median, percent, printTable } from './statistics.ts';
import { workload } from './workload.ts';

const ROUNDS = 15;
const ROUND_MS = 2000;
/** Long enough to warm everything up, and to use up the budget that the server saves while idle. */
const WARM_UP_MS = 20_000;
const EXPLAINS_PER_SECOND = 20;
const CONCURRENT_REQUESTS = 128;
const COMMAND = fileURLToPath(new URL('../../apps/cli/bin/cql-explain.js', import.meta.url));

/** A saturating workload's throughput with and without a stream of different EXPLAINs, in alternating rounds. */
export async function measureUnderLoad(cluster: Cluster, data: DataSet): Promise<void> {
  await cluster.client.execute(`CREATE TABLE IF NOT EXISTS ${data.name}.scratch (id int PRIMARY KEY, v int)`);
  const monitorPort = cluster.port + 9;
  const server = spawn(
    process.execPath,
    [
      COMMAND,
      'serve',
      '--port',
      '0',
      '--upstream',
      `127.0.0.1:${cluster.port}`,
      '--monitor-port',
      String(monitorPort),
    ],
    { stdio: ['ignore', 'pipe', 'ignore'] },
  );
  try {
    const [line] = await once(server.stdout, 'data');
    const client = await connect(Number(/:(\d+)/.exec(String(line))?.[1]));
    const queries = workload(data, 9, 120)
      .map(toCql)
      .sort((a, b) => hash(a) - hash(b));
    const explains = new ExplainStream(client, [...new Set(queries)], consistencyOf(cluster));
    await Promise.all([saturate(cluster, data, WARM_UP_MS), explains.send(WARM_UP_MS)]);
    explains.reports.length = 0;
    const earlyErrors = explains.errors.length;
    const cpuBefore = await cpuSeconds(monitorPort);

    const rounds: { ratio: number; errors: number; perSecond: number }[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const alone = await saturate(cluster, data, ROUND_MS);
      const [beside] = await Promise.all([saturate(cluster, data, ROUND_MS), explains.send(ROUND_MS)]);
      rounds.push({
        ratio: beside.done / alone.done,
        errors: alone.errors + beside.errors,
        perSecond: (alone.done * 1000) / ROUND_MS,
      });
    }
    const serverCores = ((await cpuSeconds(monitorPort)) - cpuBefore) / ((ROUNDS * ROUND_MS) / 1000);
    await client.shutdown();
    const ratios = rounds.map(({ ratio }) => ratio);
    printTable(
      `A saturating workload beside ${EXPLAINS_PER_SECOND} different EXPLAINs a second, ${cluster.nodes} node(s)`,
      ['Figure', 'Result'],
      [
        [
          `Throughput kept, median of ${ROUNDS} rounds`,
          `${median(ratios).toFixed(2)} (${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)})`,
        ],
        ['Requests a second, alone', Math.round(median(rounds.map(({ perSecond }) => perSecond)))],
        ['Cores that the server itself used', serverCores.toFixed(2)],
        ['Errors of the workload', rounds.reduce((sum, { errors }) => sum + errors, 0)],
        ['Errors of EXPLAIN', explains.errors.length - earlyErrors],
        ['The same while warming up', earlyErrors],
        ...[...groupBy(explains.errors, (message) => message.slice(0, 200))].map(([message, { length }]) => [
          message,
          length,
        ]),
        [
          `Of ${explains.reports.length} reports, with an estimate of rows`,
          percent(explains.reports.map(({ rows }) => rows.value !== null)),
        ],
        ['With an upper bound too', percent(explains.reports.map(({ rows }) => rows.high !== undefined))],
      ],
    );
  } finally {
    server.kill();
  }
}

async function cpuSeconds(monitorPort: number): Promise<number> {
  const metrics = await (await fetch(`http://127.0.0.1:${monitorPort}/metrics`)).text();
  return Number(/^process_cpu_seconds_total (\S+)/m.exec(metrics)?.[1]);
}

function hash(text: string): number {
  return [...text].reduce((value, character) => (value * 31 + character.charCodeAt(0)) % 1_000_003, 0);
}

/** Key reads and writes, half each, straight to the cluster. */
async function saturate(
  cluster: Cluster,
  { name, rows }: DataSet,
  ms: number,
): Promise<{ done: number; errors: number }> {
  const end = performance.now() + ms;
  const totals = { done: 0, errors: 0 };
  let sent = 0;
  async function worker(): Promise<void> {
    while (performance.now() < end) {
      const id = (++sent * 7919) % rows.length;
      const cql =
        sent % 2
          ? `SELECT * FROM ${name}.by_id WHERE id = ?`
          : `UPDATE ${name}.scratch SET v = 1 WHERE id = ?`;
      await cluster.client
        .execute(cql, [sent % 2 ? id : id % 5000], { consistency: consistencyOf(cluster) })
        .then(
          () => totals.done++,
          () => totals.errors++,
        );
    }
  }
  await Promise.all(Array.from({ length: CONCURRENT_REQUESTS }, worker));
  return totals;
}

/** Sends at a fixed rate, whether or not earlier ones have been answered. */
class ExplainStream {
  readonly reports: SelectReport[] = [];
  readonly errors: string[] = [];
  readonly #client: cassandra.Client;
  readonly #statements: readonly string[];
  readonly #consistency: number;
  #next = 0;

  constructor(client: cassandra.Client, statements: readonly string[], consistency: number) {
    this.#client = client;
    this.#statements = statements;
    this.#consistency = consistency;
  }

  async send(ms: number): Promise<void> {
    await Promise.all(
      Array.from({ length: (ms * EXPLAINS_PER_SECOND) / 1000 }, async (_, index) => {
        await sleep((index * 1000) / EXPLAINS_PER_SECOND);
        const statement = this.#statements[this.#next++ % this.#statements.length];
        await this.#client
          .execute(`EXPLAIN ${statement}`, [], { prepare: false, consistency: this.#consistency })
          .then(
            ({ info }) => this.reports.push(decodeSideband(info.customPayload) as SelectReport),
            (error: Error) => this.errors.push(error.message),
          );
      }),
    );
  }
}
