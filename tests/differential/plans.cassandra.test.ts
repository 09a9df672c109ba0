import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { markersOf, parseCassandra, splitScript } from '@cql-explain/grammar';
import { expect, test } from 'vitest';
import { openPair } from './harness.ts';
import { misprediction, predict } from './prediction.ts';

const folder = join(import.meta.dirname, '../../packages/planner/src/select/plans');

test.for(readdirSync(folder))('Cassandra gives the verdicts in %s', async (file, { onTestFinished }) => {
  const [ddl = '', ...cases] = readFileSync(join(folder, file), 'utf8').split('\n\n');
  const pair = await openPair(splitScript(ddl).map(({ text }) => text));
  onTestFinished(() => pair.close());
  for (const block of cases) {
    const [cql = ''] = block.split('\n----');
    if (markersOf(parseCassandra(cql)).length > 0) continue;
    const statement = { cql, prepare: true };
    const prediction = predict(pair.schema, pair.keyspace, statement);
    expect.soft(misprediction(prediction, statement, await pair.stock.run(statement)), cql).toBeUndefined();
  }
});
