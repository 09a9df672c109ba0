import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../differential/random.ts';
import { uniqueName } from '../support/cassandra.ts';
import { DdlGenerator } from './ddl-generator.ts';
import { opening } from './transcript.ts';
import { openTwin } from './twin.ts';

const STATEMENTS = 100;
const [first = 1, last = first] = (process.env.CQL_DDL_SEEDS ?? '1-4').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);

test.each(seeds)('generated DDL gives the same verdicts and schema: seed %i', async (seed) => {
  const twin = await openTwin();
  onTestFinished(() => twin.close());
  const name = uniqueName('schema');
  for (const statement of opening(name)) await twin.run(statement);
  const generator = new DdlGenerator(new Random(seed));
  for (let count = 0; count < STATEMENTS; count++) {
    const keyspace = twin.keyspace(name);
    if (!keyspace) throw new Error(`${name} is gone`);
    await twin.run(generator.next(keyspace));
  }
  expect(twin.counts.accepted).toBeGreaterThan(STATEMENTS / 10);
  expect(twin.counts.refused).toBeGreaterThan(STATEMENTS / 10);
});
