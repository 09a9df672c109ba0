import type { BoundValue } from '@cql-explain/values';
import {
  isMultiCell,
  quoteName,
  referencesDuration,
  toLiteral,
  typeToCql,
} from '@cql-explain/values/internal';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Random } from '../differential/random.ts';
import { insertOf, type Row } from './fixture.ts';
import { Judge, Tally } from './judge.ts';
import { Expressions } from './random-expressions.ts';
import { damagedValue, randomBytes, randomValue } from './random-values.ts';

const SEED = Number(process.env.VALUES_SEED ?? 1);
const PARTITIONS = 40;

let judge: Judge;
const partitions: Row[][] = [];
const columns = () => [...judge.local.table.columns.values()];
const singleCells = () => columns().filter(({ kind, type }) => kind === 'regular' && !isMultiCell(type));

beforeAll(async () => {
  judge = await Judge.open();
  const random = new Random(SEED);
  const row = (): Row =>
    new Map(
      columns().map(({ name, type }) => [name, random.chance(0.08) ? null : randomValue(random, type)]),
    );
  for (let key = 0; key < PARTITIONS; key++) partitions.push(await judge.store(key, random.times(1, 4, row)));
  await judge.execute('INSERT INTO by_blob (k) VALUES (0x01)');
  await judge.execute('INSERT INTO by_pair (a, b) VALUES (0x01, 0x02)');
});

afterAll(() => judge.close());

/** Runs `cases` checks, of which Cassandra must accept and refuse at least the given numbers. */
function differential(
  title: string,
  cases: number,
  least: { accepted: number; refused: number },
  check: (random: Random, tally: Tally) => Promise<void>,
) {
  test(`${title}: ${cases} cases`, async () => {
    const random = new Random(SEED + title.length);
    const tally = new Tally();
    for (let i = 0; i < cases; i++) await check(random, tally);
    const shortestFirst = tally.disagreements.toSorted((a, b) => a.length - b.length);
    expect(shortestFirst.length, `\n${shortestFirst.join('\n')}\n`).toBe(0);
    expect(tally.accepted).toBeGreaterThanOrEqual(least.accepted);
    expect(tally.refused).toBeGreaterThanOrEqual(least.refused);
  });
}

function valuesFor(random: Random, cql: string): BoundValue[] {
  const bind = ({ type }: { type: Parameters<typeof randomValue>[1] }) =>
    random.chance(0.1) ? random.pick([null, 'unset'] as const) : randomValue(random, type);
  return Array.from(judge.local.variablesOf(cql), (variable) => (variable ? bind(variable) : null));
}

function shown(cql: string, values: readonly BoundValue[]): string {
  return `${cql} [${values.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : String(value)))}]`;
}

async function compareSelect(random: Random, tally: Tally, selection: string, given?: BoundValue[]) {
  const key = random.int(0, PARTITIONS - 1);
  const cql = `SELECT ${selection} FROM t WHERE k = ${key}`;
  const values = given ?? valuesFor(random, cql);
  tally.compare(
    shown(cql, values),
    await judge.select(cql, values),
    judge.local.answer(cql, values, partitions[key] ?? []),
  );
}

async function compareTerm(tally: Tally, column: string, term: string, values: BoundValue[]) {
  const cql = insertOf(column, term);
  tally.compare(
    shown(`${column} = ${term}`, values),
    await judge.assign(column, term, values),
    judge.local.answer(cql, values, []),
  );
}

differential('ordering', 600, { accepted: 600, refused: 0 }, (random, tally) => {
  const { type } = random.pick(singleCells().filter((column) => !referencesDuration(column.type)));
  const values = random.times(12, 12, () => randomValue(random, type));
  return compareSelect(
    random,
    tally,
    `(set<${typeToCql(type)}>){${values.map(() => '?')}} AS sorted`,
    values,
  );
});

differential('tokens', 500, { accepted: 500, refused: 0 }, async (random, tally) => {
  const values = random.times(1, 2, () => randomBytes(random, 0, 50));
  const cql = values.length === 1 ? 'SELECT token(?) FROM by_blob' : 'SELECT token(?, ?) FROM by_pair';
  tally.compare(
    shown(cql, values),
    await judge.select(cql, values),
    judge.local.answer(cql, values, [new Map()]),
  );
});

differential('validation', 800, { accepted: 100, refused: 300 }, (random, tally) => {
  const { name, type } = random.pick(singleCells());
  return compareTerm(tally, name, '?', [damagedValue(random, type)]);
});

differential('JSON output', 200, { accepted: 200, refused: 0 }, (random, tally) => {
  const names = random.some(columns(), 1, 8).map((column) => quoteName(column.name));
  return compareSelect(random, tally, `JSON ${random.chance(0.2) ? '*' : names.join(', ')}`);
});

differential('printed literals', 500, { accepted: 500, refused: 0 }, async (random, tally) => {
  const { name, type } = random.pick(singleCells());
  const value = randomValue(random, type);
  const literal = toLiteral(type, value);
  const ours = judge.local.answer(insertOf(name, literal), [], []);
  expect(ours.rows, literal).toEqual([[value]]);
  tally.compare(literal, await judge.assign(name, literal), ours);
});

differential('selectors', 3000, { accepted: 1500, refused: 300 }, (random, tally) => {
  return compareSelect(random, tally, new Expressions(random, columns()).selector(random.pick([1, 1, 2])));
});

differential('aggregates', 600, { accepted: 400, refused: 10 }, (random, tally) => {
  return compareSelect(random, tally, `c, ${new Expressions(random, columns()).aggregate()}`);
});

differential('terms', 2500, { accepted: 1000, refused: 400 }, (random, tally) => {
  const { name, type } = random.pick(singleCells());
  const term = new Expressions(random, singleCells()).term(random.pick([1, 1, 2]), type);
  return compareTerm(tally, name, term, valuesFor(random, insertOf(name, term)));
});
