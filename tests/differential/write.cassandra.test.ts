import { type Table, viewsOf } from '@cql-explain/planner/internal';
import { expect, test } from 'vitest';
import { type Connection, describeColumn, type Outcome } from './connection.ts';
import { difference, openPair, type Pair, SEEDS, showStatement } from './harness.ts';
import { Random } from './random.ts';
import { contentsDifference } from './write-contents.ts';
import { type GeneratedWrite, WriteGenerator } from './write-generator.ts';
import { predict } from './write-prediction.ts';
import { generateWriteSchema } from './write-schema.ts';
import { Timeline } from './write-timeline.ts';

const WRITES = Number(process.env.DIFFERENTIAL_WRITES ?? 5200);

/** Cassandra stamps a view's deletions by its own clock, and a read at an earlier time overlooks them. */
const READ_AHEAD_SECONDS = 5000;

/** Where Cassandra 5.0 fails with an internal error, the simulator refuses the write or does what was meant. */
const CASSANDRA_FAULTS: readonly RegExp[] = [
  // `list = list + ?` with an unset value.
  /Constants\$Value cannot be cast to class \S+Lists\$Value/,
];

interface Timing {
  readonly timestamp: bigint;
  readonly nowInSeconds: number;
}

async function send(connection: Connection, write: GeneratedWrite, timing: Timing): Promise<Outcome> {
  const { statements, batchMessage, prepare, consistency } = write;
  if (!batchMessage) return connection.run({ ...statements[0], prepare, consistency, ...timing });
  const entries = statements.map(({ cql, values }) => ({ statement: cql, values }));
  const { message, warnings = [] } = await connection.send({
    kind: 'batch',
    type: batchMessage,
    entries,
    consistency,
    ...timing,
  });
  const outcome: Outcome = { columns: [], pages: [], warnings };
  if (message.kind === 'error')
    return { ...outcome, error: { code: message.code, message: message.text, at: 'execute' } };
  if (message.kind !== 'rows' || typeof message.columns === 'number') return outcome;
  return { ...outcome, columns: message.columns.map(describeColumn), pages: [message.rows] };
}

function show({ statements, batchMessage, prepare, consistency }: GeneratedWrite): string {
  const texts = statements.map((statement) => showStatement({ ...statement, prepare, consistency }));
  return `${batchMessage ? `${batchMessage} BATCH message: ` : ''}${texts.join(' | ')}`.replace(/ +/g, ' ');
}

async function runWrites(pair: Pair, random: Random) {
  const generator = new WriteGenerator(random, pair.tables);
  const timeline = new Timeline();
  const now = Math.floor(Date.now() / 1000);
  const counts = new Map<string, number>();
  const count = (what: string): void => void counts.set(what, (counts.get(what) ?? 0) + 1);
  const problems: string[] = [];
  const diverged = new Set<Table>();
  const compare = async (tables: readonly Table[], nowInSeconds: number, after: string): Promise<void> => {
    const comparisons = tables
      .filter((table) => !diverged.has(table))
      .map(async (table) => {
        const found = await contentsDifference(pair, table, timeline, nowInSeconds);
        if (!found) return;
        diverged.add(table);
        problems.push(`after ${after}\n  ${found}`);
      });
    await Promise.all(comparisons);
  };

  for (let number = 0; number < WRITES; number++) {
    const write = generator.next(timeline.timestamps);
    const conditional = write.statements.some(({ cql }) => cql.includes(' IF '));
    // Some inserts are made in the past, so that later writes meet expired data.
    const past =
      random.chance(0.3) &&
      !conditional &&
      !write.batchMessage &&
      write.statements[0].cql.startsWith('INSERT');
    const nowInSeconds = past ? now - 20_000 : now;
    if (write.tables.some((table) => diverged.has(table))) continue;
    const both = async (timestamp: bigint): Promise<[Outcome, Outcome | undefined]> => {
      const stock = await send(pair.stock, write, { timestamp, nowInSeconds });
      const fault =
        stock.error?.code === 'server-error' &&
        CASSANDRA_FAULTS.some((known) => known.test(stock.error?.message ?? ''));
      return [stock, fault ? undefined : await send(pair.simulator, write, { timestamp, nowInSeconds })];
    };
    const [stock, simulator] = await (conditional ? timeline.conditional(both) : both(timeline.next()));
    if (!simulator) {
      count('left out: internal error in Cassandra');
      continue;
    }
    count('compared');
    count(
      stock.error ? 'refused' : conditional ? `applied: ${stock.pages[0]?.[0]?.[0]?.[0] === 1}` : 'written',
    );
    const prediction = predict(write, pair.schema, pair.keyspace, stock);
    const found =
      difference(stock, simulator) ??
      warningsDifference(stock, simulator) ??
      (prediction.startsWith('wrong')
        ? `planner ${prediction}, Cassandra ${stock.error?.message}`
        : undefined);
    if (found) problems.push(`${show(write)}\n  ${found}`);
    else count(`planner: ${prediction}`);
    if (!found && stock.error?.message !== simulator.error?.message) {
      count('refused in other words');
      if (process.env.DIFFERENTIAL_WORDING)
        console.log(`WORDING ${show(write)}\n  A ${stock.error?.message}\n  B ${simulator.error?.message}`);
    }
    if (stock.error && simulator.error) continue;
    const tables = [...new Set(write.tables)].flatMap((table) => [table, ...viewsOf(pair.schema, table)]);
    await compare(tables, now + READ_AHEAD_SECONDS, show(write));
  }
  for (const later of [15_000, 35_000, 100_000]) await compare(pair.tables, now + later, `${later} seconds`);
  return { counts: Object.fromEntries(counts), problems };
}

function warningsDifference(stock: Outcome, simulator: Outcome): string | undefined {
  const [expected, actual] = [stock, simulator].map(({ warnings }) => warnings.join(' | '));
  return expected === actual ? undefined : `warnings: Cassandra ${expected}, simulator ${actual}`;
}

test.each(SEEDS)(
  'generated writes do the same on Cassandra and the simulator (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const pair = await openPair(generateWriteSchema(random));
    try {
      const { counts, problems } = await runWrites(pair, random);
      console.log(`Writes, seed ${seed}:`, counts);
      expect(problems.slice(0, 200).join('\n')).toBe('');
      expect(counts.compared).toBeGreaterThan(WRITES * 0.97);
      for (const kind of ['written', 'refused', 'applied: true', 'applied: false']) {
        expect(counts[kind], kind).toBeGreaterThan(WRITES / 50);
      }
    } finally {
      await pair.close();
    }
  },
  1_200_000,
);
