import { expect, onTestFinished, test } from 'vitest';
import { CASES_FILE, describeAnswer, localAnswer, readCases, SAMPLE_COUNT, SAMPLE_ROWS } from './cases.ts';
import { Judge } from './judge.ts';

test('the recorded answers are those of stock Cassandra', async () => {
  const judge = await Judge.open();
  onTestFinished(() => judge.close());
  for (const cql of [...SAMPLE_ROWS, SAMPLE_COUNT]) await judge.execute(cql);
  const lines: string[] = [];
  for (const entry of readCases()) {
    if (typeof entry === 'string') {
      lines.push(entry);
      continue;
    }
    const { text, assignment, select } = entry;
    const answer = await (assignment
      ? judge.assign(assignment.column, assignment.term)
      : judge.select(select));
    // Our types only make the bytes readable; the names of Cassandra's own are in the line.
    const { types = [] } = localAnswer(judge.local, entry);
    lines.push(text, `    ${describeAnswer(answer, types, judge.local.table.keyspace)}`);
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(CASES_FILE);
});
