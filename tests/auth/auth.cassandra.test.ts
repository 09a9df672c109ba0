import { expect, test } from 'vitest';
import { STOCK } from '../support/cassandra.ts';
import { CACHE_MS } from './cluster-under-test.ts';
import { transcripts } from './scenarios.ts';

// The files in recorded/ are Cassandra's answers. Rewrite them only from this test, with `vitest -u`.
test('stock Cassandra gives the recorded answers', async () => {
  for (const [name, entries] of Object.entries(await transcripts(STOCK, CACHE_MS))) {
    await expect(`${entries.join('\n')}\n`).toMatchFileSnapshot(`recorded/${name}.txt`);
  }
});
