import { expect, test } from 'vitest';
import { describeAnswer, localAnswer, readCases } from './cases.ts';
import { Local } from './fixture.ts';

const local = new Local('sample');

for (const entry of readCases().filter((entry) => typeof entry !== 'string')) {
  test(entry.text, () => {
    const answer = localAnswer(local, entry);
    expect(describeAnswer(answer, answer.types ?? [], 'sample')).toBe(entry.recorded);
  });
}
