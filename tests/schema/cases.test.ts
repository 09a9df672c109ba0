import { expect, onTestFinished, test } from 'vitest';
import { simulatorSession } from './session.ts';
import { caseFiles, replay } from './transcript.ts';

test.each(caseFiles())('the simulator answers $name as Cassandra did', async ({ text }) => {
  const session = await simulatorSession();
  onTestFinished(() => session.close());
  expect(await replay(text, session, 'recorded')).toBe(text);
});
