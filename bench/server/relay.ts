// What the server costs ordinary requests, beside a direct connection and a bare byte relay in the same run.
import type { RequestMessage } from '@cql-explain/protocol';
import { median, printTable, quantile } from '../estimates/statistics.ts';
import { medianWithRange } from '../median-with-range.ts';
import { Connection, type Dialect, V4, V5_LZ4 } from './connection.ts';
import { type Front, startFront } from './front.ts';
import { measureNeighbour } from './neighbour.ts';
import { prepareWorkload, setUpCassandra } from './workload.ts';

const CONNECTIONS = 4;
const IN_FLIGHT = 64;
const TURN_MS = 50;
const LATENCY_TURN_MS = 10;
/** These, and the neighbour's time, are multiplied by the scale. */
const ROUNDS = 600;
const WARM_UP_ROUNDS = 32;
const NEIGHBOUR_MS = 3000;
const TARGETS = new Map([
  [V4, 0.95],
  [V5_LZ4, 0.85],
]);

/** One way to Cassandra, and what was measured on it. */
interface Path {
  readonly front: Front | undefined;
  readonly connections: readonly Connection[];
  /** Requests a second, in each round. */
  readonly rates: number[];
  /** Milliseconds, of requests sent one at a time. */
  readonly latencies: number[];
  requests: number;
  cpuMicroseconds: number;
}

interface Case {
  readonly dialect: Dialect;
  readonly work: 'read' | 'write';
  readonly next: () => RequestMessage;
  readonly direct: Path;
  readonly bare: Path;
  /** A second bare relay. How far it is from the first shows what the run cannot tell apart. */
  readonly control: Path;
  readonly server: Path;
}

type Fronts = Readonly<Record<'bare' | 'control' | 'server', Front>>;

async function saturate(path: Path, next: () => RequestMessage): Promise<void> {
  const before = await path.front?.usage();
  const started = performance.now();
  let requests = 0;
  async function keepBusy(connection: Connection): Promise<void> {
    for (; performance.now() - started < TURN_MS; requests++) await connection.run(next());
  }
  await Promise.all(
    path.connections.flatMap((connection) =>
      Array.from({ length: IN_FLIGHT / CONNECTIONS }, () => keepBusy(connection)),
    ),
  );
  path.rates.push((requests * 1000) / (performance.now() - started));
  path.requests += requests;
  path.cpuMicroseconds +=
    ((await path.front?.usage())?.cpuMicroseconds ?? 0) - (before?.cpuMicroseconds ?? 0);
}

async function time({ connections, latencies }: Path, next: () => RequestMessage): Promise<void> {
  for (const started = performance.now(); performance.now() - started < LATENCY_TURN_MS; ) {
    const sent = performance.now();
    await connections[0]?.run(next());
    latencies.push(performance.now() - sent);
  }
}

function pathsOf({ direct, bare, control, server }: Case): Path[] {
  return [direct, bare, control, server];
}

/** Shifted by one each round, this has every path come first, and follow each other path, equally often. */
const ORDER = [0, 1, 3, 2];

async function runRounds(cases: readonly Case[], rounds: number): Promise<void> {
  for (let round = 0; round < rounds; round++) {
    for (const each of cases) {
      const { next } = each;
      const order = ORDER.flatMap((place) => pathsOf(each)[(place + round) % ORDER.length] ?? []);
      for (const path of order) await saturate(path, next);
      for (const path of order) await time(path, next);
    }
  }
}

async function openPath(port: number, front: Front | undefined, dialect: Dialect): Promise<Path> {
  const connections = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => Connection.open(front?.port ?? port, dialect)),
  );
  return { front, connections, rates: [], latencies: [], requests: 0, cpuMicroseconds: 0 };
}

/** Runs the rounds on new connections. */
async function measure(port: number, { bare, control, server }: Fronts, rounds: number): Promise<Case[]> {
  const cases: Case[] = [];
  for (const dialect of TARGETS.keys()) {
    const connection = await Connection.open(port, dialect);
    const workload = await prepareWorkload(connection);
    connection.close();
    for (const work of ['read', 'write'] as const) {
      cases.push({
        dialect,
        work,
        next: workload[work],
        direct: await openPath(port, undefined, dialect),
        bare: await openPath(port, bare, dialect),
        control: await openPath(port, control, dialect),
        server: await openPath(port, server, dialect),
      });
    }
  }
  await runRounds(cases, rounds);
  for (const path of cases.flatMap(pathsOf)) {
    for (const connection of path.connections) connection.close();
  }
  return cases;
}

function ratio(path: Path, base: Path): string {
  return medianWithRange(path.rates.map((rate, round) => rate / (base.rates[round] ?? Number.NaN)));
}

function print(cases: readonly Case[], rounds: number): void {
  const nameOf = ({ dialect, work }: Case): string => `${dialect.name}, ${work}s`;
  printTable(
    `Prepared statements, ${IN_FLIGHT} in flight on ${CONNECTIONS} connections, ${rounds} rounds of ${TURN_MS} ms a path. Ratios are medians (95% range)`,
    [
      '',
      'Direct, a second',
      'Server to bare relay',
      'Goal',
      'A second bare relay to the first',
      'Server to direct',
      'CPU µs a request: bare relay',
      'server',
    ],
    cases.map((each) => [
      nameOf(each),
      Math.round(median(each.direct.rates)),
      ratio(each.server, each.bare),
      TARGETS.get(each.dialect) ?? '',
      ratio(each.control, each.bare),
      ratio(each.server, each.direct),
      ...[each.bare, each.server].map((path) => (path.cpuMicroseconds / path.requests).toFixed(1)),
    ]),
  );
  function percentiles(path: Path, base?: Path): string {
    const at = (share: number): number =>
      quantile(path.latencies, share) - (base ? quantile(base.latencies, share) : 0);
    return [0.5, 0.99].map((share) => Math.round(1000 * at(share))).join(' / ');
  }
  printTable(
    'One request at a time, in the same rounds; p50 / p99 in µs',
    ['', 'Direct', 'Added by the bare relay', 'Added by the server', 'Requests through the server'],
    cases.map((each) => [
      nameOf(each),
      percentiles(each.direct),
      percentiles(each.bare, each.direct),
      percentiles(each.server, each.direct),
      each.server.latencies.length,
    ]),
  );
}

/** A `scale` below 1 shortens the run. */
export async function measureRelay(port: number, scale: number): Promise<void> {
  await setUpCassandra(port);
  const [bare, control, server] = await Promise.all([
    startFront('bare', port),
    startFront('bare', port),
    startFront('server', port),
  ]);
  try {
    const rounds = Math.ceil(ROUNDS * scale);
    await measure(port, { bare, control, server }, Math.ceil(WARM_UP_ROUNDS * scale));
    print(await measure(port, { bare, control, server }, rounds), rounds);
    await measureNeighbour(bare, server, NEIGHBOUR_MS * scale);
  } finally {
    for (const front of [bare, control, server]) front.stop();
  }
}
