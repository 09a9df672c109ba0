import { expect, test } from 'vitest';
import type { Outcome, Statement } from './connection.ts';
import { generateData } from './data-generator.ts';
import { exclusionFor } from './exclusions.ts';
import { difference, openPair, type Pair, SEEDS, showStatement } from './harness.ts';
import { misprediction, predict, predictedIndexes } from './prediction.ts';
import { Random } from './random.ts';
import { generateSchema } from './schema-generator.ts';
import { generateSelect } from './select-generator.ts';
import { tracedIndex } from './traced-index.ts';

const TABLES = 14;
const ROWS_PER_TABLE = 60;
const SELECTS = 5500;
/** Traces are read a round at a time, when they have had time to arrive. */
const ROUND = 250;
const AT_ONCE = 4;

interface Checked {
  readonly statement: Statement;
  /** What the statement counts towards. */
  readonly labels: readonly string[];
  readonly fault: string | undefined;
  readonly traces: readonly { side: 'stock' | 'simulator'; id: Buffer; allowed: readonly string[] }[];
}

async function check(pair: Pair, statement: Statement): Promise<Checked> {
  const prediction = predict(pair.schema, pair.keyspace, statement);
  const outcomes = await pair.run(statement);
  const { stock, simulator } = outcomes;
  const exclusion = exclusionFor(prediction, statement, stock);
  const excluded = exclusion ? ['excluded', `excluded: ${exclusion.name}`] : [];
  if (exclusion?.skips === 'all') return { statement, labels: excluded, fault: undefined, traces: [] };

  const verdict = stock.error ? 'refused' : stock.pages.flat().length > 0 ? 'with rows' : 'without rows';
  const labels = ['compared', verdict, statement.values?.length ? 'bound' : 'literal'];
  if (stock.pages.length > 1) labels.push('several pages');
  if (!stock.error && prediction.plan) labels.push(prediction.plan.index?.kind ?? prediction.plan.type);
  // Under GROUP BY, Cassandra's pages can be larger than was asked for.
  const shown = (outcome: Outcome): Outcome => {
    if (exclusion) return { ...outcome, pages: [] };
    return prediction.plan?.groupBy ? { ...outcome, pages: [outcome.pages.flat()] } : outcome;
  };
  return {
    statement,
    labels: exclusion ? excluded : labels,
    fault: misprediction(prediction, statement, stock) ?? difference(shown(stock), shown(simulator)),
    traces: (['stock', 'simulator'] as const).flatMap((side) => {
      const { traceId: id, error } = outcomes[side];
      return id && !error ? [{ side, id, allowed: predictedIndexes(prediction) }] : [];
    }),
  };
}

async function traceFault(pair: Pair, { traces }: Checked): Promise<string | undefined> {
  for (const { side, id, allowed } of traces) {
    const traced = await tracedIndex(pair[side], id);
    if (!allowed.includes(traced))
      return `index: ${side} trace "${traced}", planner "${allowed.join('" or "')}"`;
  }
  return undefined;
}

async function mapSomeAtOnce<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [position, item] of queue) results[position] = await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  return results;
}

test.for(SEEDS)(
  'the planner, the simulator and Cassandra agree on generated SELECTs, seed %i',
  { timeout: 900_000 },
  async (seed, { onTestFinished }) => {
    const random = new Random(seed);
    const pair = await openPair(generateSchema(random, TABLES));
    onTestFinished(() => pair.close());
    const data = new Map(
      pair.tables
        .filter(({ view }) => !view)
        .map((table) => [table.name, generateData(random, table, ROWS_PER_TABLE)]),
    );
    await mapSomeAtOnce([...data.values()], ({ statements }) => pair.load(statements));

    const counts = new Map<string, number>();
    const faults: string[] = [];
    for (let done = 0; done < SELECTS; done += ROUND) {
      const statements = Array.from({ length: ROUND }, () => {
        const table = random.pick(pair.tables);
        const rows = data.get(table.view?.baseTable ?? table.name)?.rows ?? [];
        return { ...generateSelect(random, table, rows), trace: table.indexes.length > 0 };
      });
      const round = await mapSomeAtOnce(statements, (statement) => check(pair, statement));
      await mapSomeAtOnce(round, async (checked) => {
        for (const label of checked.labels) counts.set(label, (counts.get(label) ?? 0) + 1);
        const fault = checked.fault ?? (await traceFault(pair, checked));
        if (fault) faults.push(`${showStatement(checked.statement)}\n  ${fault}`);
      });
    }

    console.info(
      [
        `Seed ${seed}`,
        ...[...counts].sort().map(([label, count]) => `${String(count).padStart(6)} ${label}`),
      ].join('\n'),
    );
    expect(faults.join('\n')).toBe('');
    expect(counts.get('compared')).toBeGreaterThanOrEqual(5000);
    expect(counts.get('excluded') ?? 0).toBeLessThan(SELECTS * 0.03);
    for (const label of ['with rows', 'refused', 'bound', 'literal'])
      expect(counts.get(label), label).toBeGreaterThan(1500);
    for (const label of [
      'several pages',
      'full scan',
      'single partition slice',
      'multi partition range',
      'legacy',
      'sai',
      'sasi',
    ]) {
      expect(counts.get(label), label).toBeGreaterThan(50);
    }
  },
);
