// 1,000 connections under mixed load, beside clients that go wrong, on a server whose memory is capped.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestMessage } from '@cql-explain/protocol';
import { encodeInt } from '@cql-explain/values/internal';
import { median, printTable } from '../estimates/statistics.ts';
import { Connection, V4, V5_LZ4 } from './connection.ts';
import { type Front, startFront, type Usage } from './front.ts';
import { BUFFERED_BYTES, LARGE_BYTES, MIB, misbehaviours, V4_LZ4 } from './misbehaviour.ts';
import { anyKey, execute, prepareWorkload, query, READ, setUpCassandra, WRITE } from './workload.ts';

const CONNECTIONS = 1000;
const DIALECTS = [V4, V4_LZ4, V5_LZ4];
const CAP_BYTES = 640 * MIB;
const TICK_MS = 20;
const REQUESTS_A_TICK = 10;
/** A busy machine gets fewer requests, not a queue that grows. */
const MAX_IN_FLIGHT = 100;
/** Memory is sampled at the end of each period, and every misbehaviour comes once in each. */
const PERIODS = 10;
const MIN_PERIOD_MS = 20_000;

/** Gives the request with this number. Its prepared ids hold on every connection. */
type Mix = (count: number) => RequestMessage;

const LARGE = randomBytes(LARGE_BYTES);

function join(port: number, index: number): Promise<Connection> {
  return Connection.open(port, DIALECTS[index % DIALECTS.length] ?? V4);
}

async function prepareMix(port: number): Promise<Mix> {
  // Only v5 gives the ids of result metadata, which the other versions leave out when they send.
  const connection = await Connection.open(port, V5_LZ4);
  await connection.run(query('INSERT INTO relay_bench.large (id, body) VALUES (0, ?)', LARGE));
  const { read, write } = await prepareWorkload(connection);
  const explain = await connection.prepare(`EXPLAIN ${READ}`);
  /** Of each 500 requests, one of each of these. */
  const rare: ((count: number) => RequestMessage)[] = [
    (): RequestMessage => execute(explain, anyKey()),
    (count): RequestMessage =>
      query(`EXPLAIN SELECT * FROM relay_bench.item WHERE id > ${count} ALLOW FILTERING`),
    (): RequestMessage => query(`EXPLAIN ANALYZE ${READ}`, anyKey()),
    (): RequestMessage => query(`EXPLAIN ${WRITE}`, anyKey(), anyKey()),
    (): RequestMessage => query('SELECT * FROM system.local'),
    (): RequestMessage =>
      query('INSERT INTO relay_bench.large (id, body) VALUES (?, ?)', encodeInt(0), LARGE),
    (): RequestMessage => query('SELECT * FROM relay_bench.large'),
  ];
  connection.close();
  return (count: number): RequestMessage => {
    const special = count % 50 === 0 ? rare[(count / 50) % 10] : undefined;
    if (special !== undefined) return special(count);
    if (count % 10 === 1) return query(READ, anyKey());
    return count % 3 === 0 ? write() : read();
  };
}

/** Paced requests from members chosen at random. Each second, one more connection comes and goes. */
class MixedLoad {
  answered = 0;
  readonly errors: Map<string, number> = new Map();
  readonly members: Connection[] = [];
  #sent = 0;
  #running = true;

  async run(port: number): Promise<void> {
    const mix = await prepareMix(port);
    const pending = new Set<Promise<unknown>>();
    function track(work: Promise<unknown>): void {
      pending.add(work);
      void work.then(() => pending.delete(work));
    }
    for (let tick = 1; this.#running; tick++) {
      for (let count = 0; count < REQUESTS_A_TICK && pending.size < MAX_IN_FLIGHT; count++) {
        const member = this.members[Math.floor(Math.random() * this.members.length)];
        if (member !== undefined) track(this.#ask(member, mix));
      }
      if (tick % (1000 / TICK_MS) === 0) {
        const passing = join(port, tick).then((member) => this.#ask(member, mix).then(() => member.close()));
        track(passing.catch((error: unknown) => this.#fail(String(error))));
      }
      await sleep(TICK_MS);
    }
    await Promise.all(pending);
  }

  get held(): number {
    return this.members.filter(({ socket }) => !socket.destroyed).length;
  }

  stop(): void {
    this.#running = false;
  }

  async #ask(connection: Connection, mix: Mix): Promise<void> {
    const answer = await connection.ask(mix(this.#sent++));
    if (answer.kind === 'error') this.#fail(`${answer.code}: ${answer.text.slice(0, 100)}`);
    else this.answered++;
  }

  #fail(reason: string): void {
    this.errors.set(reason, (this.errors.get(reason) ?? 0) + 1);
  }
}

function mebibytes(bytes: number): string {
  return (bytes / MIB).toFixed(1);
}

function liveBytes({ live }: Usage): number {
  return live === undefined ? Number.NaN : live.relay + live.engine;
}

async function soak(server: Front, load: MixedLoad, minutes: number): Promise<void> {
  const periods = Math.max(1, Math.min(PERIODS, Math.floor((minutes * 60_000) / MIN_PERIOD_MS)));
  const kinds = misbehaviours(CAP_BYTES);
  const samples: Usage[] = [];
  const rows: (string | number)[][] = [];
  const before = await server.usage();
  const started = performance.now();
  for (let period = 1; period <= periods; period++) {
    for (const [name, misbehave] of kinds) {
      await misbehave(server.port).catch((cause: unknown) => Promise.reject(new Error(name, { cause })));
    }
    await sleep(Math.max(2000, started + (period * minutes * 60_000) / periods - performance.now()));
    const usage = await server.usage({ collect: true });
    samples.push(usage);
    const elapsed = ((performance.now() - started) / 60_000).toFixed(1);
    rows.push([
      elapsed,
      load.held,
      load.answered,
      mebibytes(usage.live?.relay ?? Number.NaN),
      mebibytes(usage.live?.engine ?? Number.NaN),
      mebibytes(usage.residentBytes),
    ]);
  }
  printTable(
    `Mixed load on ${CONNECTIONS} connections. Live memory is the heap and buffers after a collection`,
    ['Minute', 'Connections held', 'Requests answered', 'Live MiB: relay', 'engine', 'Resident MiB'],
    rows,
  );

  const after = await server.usage({ tryBytes: CAP_BYTES });
  const third = Math.ceil(periods / 3);
  const growth = (bytesOf: (sample: Usage) => number): string => {
    const bytes = samples.map(bytesOf);
    return periods < 3
      ? 'too short to say'
      : (median(bytes.slice(-third)) / median(bytes.slice(0, third))).toFixed(2);
  };
  const cores = (after.cpuMicroseconds - before.cpuMicroseconds) / 1000 / (performance.now() - started);
  console.log(
    `\nLast third to first third: live ${growth(liveBytes)}, resident ${growth(({ residentBytes }) => residentBytes)}`,
  );
  console.log(
    `Peak resident ${mebibytes(after.peakResidentBytes)} MiB; maxBufferedBytes ${BUFFERED_BYTES / MIB} MiB; ` +
      `the cap of ${CAP_BYTES / MIB} MiB ${after.allocated ? 'IS NOT ENFORCED by this system' : 'is enforced'}`,
  );
  console.log(`The server used ${cores.toFixed(2)} of a core`);
  console.log(`Borne ${periods} times each: ${[...kinds.keys()].join('; ')}`);
  console.log(`Errors on other connections: ${JSON.stringify(Object.fromEntries(load.errors))}`);
  if (after.faults.length > 0) throw new Error(`The server reported: ${after.faults.join('; ')}`);
  if (load.held < CONNECTIONS) throw new Error(`${CONNECTIONS - load.held} connections were lost`);
}

export async function measureSoak(port: number, minutes: number): Promise<void> {
  await setUpCassandra(port);
  const server = await startFront('server', port, {
    capBytes: CAP_BYTES,
    limits: { maxBufferedBytes: BUFFERED_BYTES },
  });
  const load = new MixedLoad();
  let running: Promise<void> | undefined;
  try {
    while (load.members.length < CONNECTIONS) {
      const next = Array.from({ length: 20 }, (_, index) => join(server.port, load.members.length + index));
      load.members.push(...(await Promise.all(next)));
    }
    running = load.run(server.port);
    await soak(server, load, minutes);
  } finally {
    load.stop();
    server.stop();
    await running;
    for (const connection of load.members) connection.close();
  }
}
