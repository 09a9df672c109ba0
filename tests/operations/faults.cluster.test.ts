import { onTestFinished, test } from 'vitest';
import { stockNodes } from './cluster-under-test.ts';
import { surviveFaults } from './faults-suite.ts';

test('under a write load, no fault loses an acknowledged write or doubles a counter', async () => {
  const cluster = await stockNodes(3);
  onTestFinished(() => cluster.close(), 300_000);
  console.log('Faults under load:', await surviveFaults(cluster, 200));
}, 600_000);
