import { expect, onTestFinished, test } from 'vitest';
import { uniqueName } from '../support/cassandra.ts';
import { caseFiles, replay } from './transcript.ts';
import { openTwin } from './twin.ts';

test.each(caseFiles())('$name is what Cassandra answers, and the schemas agree', async ({ path, text }) => {
  const twin = await openTwin();
  onTestFinished(() => twin.close());
  await expect(await replay(text, twin, uniqueName('schema'))).toMatchFileSnapshot(path);
});
