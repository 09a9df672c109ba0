// The delay that one connection sees while another asks for the most that the default limits allow.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestMessage } from '@cql-explain/protocol';
import { encodeInt } from '@cql-explain/values/internal';
import { printTable, quantile } from '../estimates/statistics.ts';
import { Connection, V4 } from './connection.ts';
import type { Front } from './front.ts';
import { prepareWorkload, query } from './workload.ts';

const SCAN = 'SELECT * FROM relay_bench.item';
const HUGE_BYTES = 15 * 2 ** 20;
const BOUND_KEYS = 5000;
const PAUSE_MS = 2;
/** The readers' start on the load. */
const LOG_IN_MS = 100;

interface Load {
  readonly name: string;
  readonly inFlight: number;
  next(count: number): RequestMessage;
}

function loads(): Load[] {
  // Each differs from the last, so that no cache helps.
  const keys = (from: number): string => Array.from({ length: 2490 }, (_, at) => from + at).join(',');
  const list = Buffer.concat([
    encodeInt(BOUND_KEYS),
    ...Array.from({ length: BOUND_KEYS }, (_, key) => Buffer.concat([encodeInt(4), encodeInt(key)])),
  ]);
  const huge = `${SCAN} LIMIT 1`.padEnd(HUGE_BYTES);
  const [explainHuge, ordinaryHuge] = [
    query(`EXPLAIN ${huge}`),
    query(`${SCAN} WHERE id = ?`, Buffer.alloc(HUGE_BYTES)),
  ];
  return [
    { name: 'Nothing', inFlight: 0, next: () => query(SCAN) },
    {
      name: 'EXPLAIN ANALYZE of 10,000 rows',

      inFlight: 4,
      next: () => query(`EXPLAIN ANALYZE ${SCAN}`),
    },
    {
      name: 'EXPLAIN of 5,000 tokens',

      inFlight: 16,
      next: (count) => query(`EXPLAIN ${SCAN} WHERE id IN (${keys(count)})`),
    },
    {
      name: 'EXPLAIN of a write of 1 MB',

      inFlight: 1,
      next: (count) =>
        query(`EXPLAIN INSERT INTO relay_bench.item (id, body) VALUES (${count}, 0x${'ab'.repeat(500_000)})`),
    },
    {
      name: 'EXPLAIN of 5,000 bound keys',

      inFlight: 1,
      next: () => query(`EXPLAIN ${SCAN} WHERE id IN ?`, list),
    },
    { name: 'EXPLAIN of 15 MiB', inFlight: 1, next: () => explainHuge },
    {
      name: 'An ordinary request of 15 MiB, which Cassandra refuses',

      inFlight: 1,
      next: () => ordinaryHuge,
    },
  ];
}

/** Milliseconds of each read, made one at a time for as long as `goesOn` says. */
async function readThrough({ port }: Front, goesOn: () => boolean): Promise<number[]> {
  const connection = await Connection.open(port, V4);
  const { read } = await prepareWorkload(connection);
  const latencies: number[] = [];
  do {
    const asked = performance.now();
    await connection.run(read());
    latencies.push(performance.now() - asked);
    await sleep(PAUSE_MS);
  } while (goesOn());
  connection.close();
  return latencies;
}

/** A reader behind the bare relay shares Cassandra and the cores with the load, but not the server. */
async function beside(
  { name, inFlight, next }: Load,
  [server, bare]: readonly [Front, Front],
  forMs: number,
): Promise<(string | number)[]> {
  const loader = await Connection.open(server.port, V4);
  const outcomes = new Map<string, number>();
  const end = performance.now() + LOG_IN_MS + forMs;
  let sent = 0;
  let working = inFlight;
  async function load(): Promise<void> {
    while (performance.now() < end) {
      const answer = await loader.ask(next(sent++));
      const outcome = answer.kind === 'error' ? answer.code : 'answered';
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
    }
    working--;
  }
  const goesOn = (): boolean => working > 0 || performance.now() < end;
  const reading = Promise.all([readThrough(server, goesOn), readThrough(bare, goesOn)]);
  await sleep(LOG_IN_MS);
  await Promise.all(Array.from({ length: inFlight }, load));
  const readers = await reading;
  loader.close();
  return [
    name,
    inFlight,
    [...outcomes].map(([outcome, count]) => `${count} ${outcome}`).join(', '),
    ...readers.map((latencies) =>
      [0.5, 0.99, 1].map((share) => quantile(latencies, share).toFixed(1)).join(' / '),
    ),
  ];
}

export async function measureNeighbour(bare: Front, server: Front, forMs: number): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const load of loads()) rows.push(await beside(load, [server, bare], forMs));
  printTable(
    `A neighbour's prepared reads, one at a time, beside ${forMs} ms of each load. p50 / p99 / longest, in ms`,
    [
      'Load on another connection',
      'In flight',
      'Its outcomes',
      'Neighbour on the server',
      'Neighbour on the bare relay',
    ],
    rows,
  );
}
