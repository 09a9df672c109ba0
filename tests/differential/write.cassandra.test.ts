import { type Table, viewsOf } from '@cql-explain/planner/internal';
import { expect, test } from 'vitest';
import { type Connection, describeColumn, type Outcome } from './connection.ts';
import { difference, openPair, type Pair, SEEDS, showStatement } from './harness.ts';
import { Random } from './random.ts';
import { contentsDifference } from './write-contents.ts';
import { type GeneratedWrite, WriteGenerator } from './write-generator.ts';
import { notApplied, predict, TESTED_CONDITION_ERROR } from './write-prediction.ts';
import { generateWriteSchema } from './write-schema.ts';
import { Timeline } from './write-timeline.ts';

const WRITES = Number(process.env.DIFFERENTIAL_WRITES ?? 5200);

const WRITES_PER_CHECK = 3;

/** Cassandra stamps a view's deletions by its own clock, and a read at an earlier time overlooks them. */
const READ_AHEAD_SECONDS = 5000;

/** Where Cassandra 5.0 fails with an internal error, the simulator refuses the write or does what was meant. */
const CASSANDRA_FAULTS: readonly RegExp[] = [
  // An unset value in `list = list + ?`, or in a condition on an unfrozen collection.
  /Constants\$Value cannot be cast to class \S+(Lists|Sets|Maps)\$Value/,
  // IN on the partition key in a conditional batch.
  /IllegalArgumentException: Batch with conditions cannot span/,
  // A conditional write whose `token()` relation rules out its own key.
  /IndexOutOfBoundsException: Index 0 out of bounds for length 0/,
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
  return `${batchMessage ? `${batchMessage} BATCH message: ` : ''}${texts.join(' | ')}`.replace(
    / +|x{100,}/g,
    (run) => run.slice(0, 1),
  );
}

/** Sends generated writes to both clusters, and keeps count of what agreed and what did not. */
class Trial {
  readonly counts: Record<string, number> = {};
  readonly problems: string[] = [];
  readonly timeline = new Timeline();
  readonly #pair: Pair;
  readonly #now = Math.floor(Date.now() / 1000);
  /** The writes to each table since its contents were last compared. */
  readonly #unchecked = new Map<Table, string[]>();
  /** After a first difference in a table, all else that happens there would be noise. */
  readonly #diverged = new Set<Table>();

  constructor(pair: Pair) {
    this.#pair = pair;
  }

  async run(write: GeneratedWrite, inThePast: boolean): Promise<void> {
    if (write.tables.some((table) => this.#diverged.has(table))) return;
    const { timeline } = this;
    const conditional = write.statements.some(({ cql }) => cql.includes(' IF '));
    // Only for writes that read nothing: a read in the past would see cells that have been deleted since.
    const blind = !conditional && write.statements.every(({ cql }) => cql.startsWith('INSERT'));
    const nowInSeconds = this.#now - (inThePast && blind ? 20_000 : 0);
    const both = async (timestamp: bigint): Promise<[Outcome, Outcome | undefined]> => {
      const stock = await send(this.#pair.stock, write, { timestamp, nowInSeconds });
      return [
        stock,
        isFault(stock) ? undefined : await send(this.#pair.simulator, write, { timestamp, nowInSeconds }),
      ];
    };
    const [stock, simulator] = await (conditional ? timeline.conditional(both) : both(timeline.next()));
    if (!simulator) return this.#count('left out: internal error in Cassandra');
    if (turnsOnConditionOrder(write, stock, simulator)) return this.#count('left out: order of conditions');
    this.#count(stock.error ? 'refused' : conditional ? `applied: ${!notApplied(stock)}` : 'written');
    this.#judge(write, stock, simulator);
    if (stock.error && simulator.error) return;
    for (const table of new Set(write.tables)) {
      const writes = [...(this.#unchecked.get(table) ?? []), show(write)];
      this.#unchecked.set(table, writes);
      if (writes.length === WRITES_PER_CHECK) await this.compareContents(table, READ_AHEAD_SECONDS);
    }
  }

  /** Of a table and its views, as they will be after so many seconds. */
  async compareContents(base: Table, seconds: number): Promise<void> {
    if (this.#diverged.has(base)) return;
    const tables = [base, ...viewsOf(this.#pair.schema, base)];
    const found = await Promise.all(
      tables.map((table) => contentsDifference(this.#pair, table, this.timeline, this.#now + seconds)),
    );
    if (found.some(Boolean)) {
      this.#diverged.add(base);
      this.problems.push(
        [`${seconds} s after`, ...(this.#unchecked.get(base) ?? []), ...found.filter(Boolean)].join('\n  '),
      );
    }
    this.#unchecked.delete(base);
  }

  #judge(write: GeneratedWrite, stock: Outcome, simulator: Outcome): void {
    const prediction = predict(write, this.#pair.schema, this.#pair.keyspace, stock);
    const wrong = prediction.startsWith('wrong')
      ? `planner ${prediction} (${stock.error?.message})`
      : undefined;
    const found = difference(stock, simulator) ?? warningsDifference(stock, simulator) ?? wrong;
    this.#count('compared');
    if (found) this.problems.push(`${show(write)}\n  ${found}`);
    else this.#count(`planner: ${prediction}`);
    if (stock.warnings.some((warning) => warning.includes('is of size'))) this.#count('batch sizes');
    if (stock.error?.message !== simulator.error?.message) this.#count('refused in other words');
  }

  #count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }
}

function isFault({ error }: Outcome): boolean {
  return error?.code === 'server-error' && CASSANDRA_FAULTS.some((known) => known.test(error.message));
}

/** Of a false condition and a faulty one, Cassandra meets either first: it keeps them in a hash map. */
function turnsOnConditionOrder({ statements }: GeneratedWrite, ...outcomes: Outcome[]): boolean {
  return (
    / IF .* (AND|IF) /.test(statements.map(({ cql }) => cql).join(' ')) &&
    outcomes.some(notApplied) &&
    outcomes.some(({ error }) => TESTED_CONDITION_ERROR.test(error?.message ?? ''))
  );
}

/** Cassandra lists a batch's tables in the order of a hash set. */
function warningsDifference(stock: Outcome, simulator: Outcome): string | undefined {
  const [expected, actual] = [stock, simulator].map(({ warnings }) =>
    warnings.join(' | ').replace(/(?<=\[)[^\]]*/g, (tables) => tables.split(', ').sort().join(', ')),
  );
  return expected === actual ? undefined : `warnings: Cassandra ${expected}, simulator ${actual}`;
}

test.each(SEEDS)(
  'generated writes do the same on Cassandra and the simulator (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const pair = await openPair(generateWriteSchema(random));
    try {
      const generator = new WriteGenerator(random, pair.tables);
      const trial = new Trial(pair);
      for (let number = 0; number < WRITES; number++) {
        await trial.run(generator.next(trial.timeline.timestamps), random.chance(0.3));
      }
      // Between the TTLs that the writes and the tables use, and after them all.
      for (const seconds of [READ_AHEAD_SECONDS, 15_000, 35_000, 100_000]) {
        for (const table of pair.tables.filter(({ view }) => !view))
          await trial.compareContents(table, seconds);
      }
      const { counts, problems } = trial;
      console.log(`Writes, seed ${seed}:`, counts);
      expect(problems.slice(0, 200).join('\n')).toBe('');
      expect(counts.compared).toBeGreaterThan(WRITES * 0.99);
      for (const kind of ['written', 'refused', 'applied: true', 'applied: false', 'batch sizes']) {
        expect(counts[kind], kind).toBeGreaterThan(WRITES / 50);
      }
    } finally {
      await pair.close();
    }
  },
  1_200_000,
);
