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

interface Load {
  readonly name: string;
  readonly front: Front;
  readonly inFlight: number;
  next(count: number): RequestMessage;
}

function loads(bare: Front, server: Front): Load[] {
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
    { name: 'Nothing', front: server, inFlight: 0, next: () => query(SCAN) },
    {
      name: 'EXPLAIN ANALYZE of 10,000 rows',
      front: server,
      inFlight: 4,
      next: () => query(`EXPLAIN ANALYZE ${SCAN}`),
    },
    {
      name: 'EXPLAIN of 5,000 tokens',
      front: server,
      inFlight: 16,
      next: (count) => query(`EXPLAIN ${SCAN} WHERE id IN (${keys(count)})`),
    },
    {
      name: 'EXPLAIN of a write of 1 MB',
      front: server,
      inFlight: 1,
      next: (count) =>
        query(`EXPLAIN INSERT INTO relay_bench.item (id, body) VALUES (${count}, 0x${'ab'.repeat(500_000)})`),
    },
    {
      name: 'EXPLAIN of 5,000 bound keys',
      front: server,
      inFlight: 1,
      next: () => query(`EXPLAIN ${SCAN} WHERE id IN ?`, list),
    },
    { name: 'EXPLAIN of 15 MiB', front: server, inFlight: 1, next: () => explainHuge },
    {
      name: 'An ordinary request of 15 MiB, which Cassandra refuses',
      front: server,
      inFlight: 1,
      next: () => ordinaryHuge,
    },
    { name: 'The same through the bare relay', front: bare, inFlight: 1, next: () => ordinaryHuge },
  ];
}

async function beside({ name, front, inFlight, next }: Load, forMs: number): Promise<(string | number)[]> {
  const [neighbour, loader] = [await Connection.open(front.port, V4), await Connection.open(front.port, V4)];
  const { read } = await prepareWorkload(neighbour);
  const outcomes = new Map<string, number>();
  const latencies: number[] = [];
  const end = performance.now() + forMs;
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
  const loading = Promise.all(Array.from({ length: inFlight }, load));
  while (working > 0 || performance.now() < end) {
    const asked = performance.now();
    await neighbour.run(read());
    latencies.push(performance.now() - asked);
    await sleep(PAUSE_MS);
  }
  await loading;
  neighbour.close();
  loader.close();
  return [
    name,
    inFlight,
    [...outcomes].map(([outcome, count]) => `${count} ${outcome}`).join(', '),
    ...[0.5, 0.99, 1].map((share) => quantile(latencies, share).toFixed(1)),
  ];
}

export async function measureNeighbour(bare: Front, server: Front, forMs: number): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const load of loads(bare, server)) rows.push(await beside(load, forMs));
  printTable(
    `A neighbour's prepared reads, one at a time, beside ${forMs} ms of each load. They share Cassandra and the cores too`,
    ['Load on another connection', 'In flight', 'Its outcomes', 'p50 ms', 'p99 ms', 'Longest ms'],
    rows,
  );
}
