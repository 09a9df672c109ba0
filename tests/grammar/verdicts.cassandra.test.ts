import { parseCassandra, print } from '@cql-explain/grammar';
import { expect, test } from 'vitest';
import { ACCEPTED, REFUSED } from '../../packages/grammar/test/edge-cases.ts';
import { mutants, STATEMENTS } from '../../packages/grammar/test/samples.ts';
import { judge } from './judge.ts';

test('Cassandra accepts the samples, as written and as printed', async () => {
  const written = [...STATEMENTS, ...ACCEPTED];
  const printed = written.map((text) => print(parseCassandra(text)));
  expect(await judge([...written, ...printed])).toMatchObject({
    accepted: written.length * 2,
    disagreements: [],
  });
});

test('Cassandra refuses what the quick tests say it does', async () => {
  expect(await judge(REFUSED)).toMatchObject({ refused: REFUSED.length, disagreements: [] });
});

test('mutated statements parse exactly where Cassandra parses them', async () => {
  // Whether a class from outside Cassandra exists is not for a parser to know.
  const statements = mutants(6000, 7).filter((text) => /USING 'com\./.test(text) || !text.includes("'com."));
  const { accepted, refused, unjudged, disagreements } = await judge(statements);
  console.log(`Mutants: ${accepted} accepted, ${refused} refused, ${unjudged} not judged by Cassandra`);
  expect(disagreements).toEqual([]);
  expect(accepted).toBeGreaterThan(300);
  expect(unjudged).toBeLessThan(statements.length / 50);
});
