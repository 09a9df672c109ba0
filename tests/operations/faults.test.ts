import cassandra from 'cassandra-driver';
import { onTestFinished, test } from 'vitest';
import { embeddedNodes, HAS_THREE_ADDRESSES } from './cluster-under-test.ts';
import { surviveFaults } from './faults-suite.ts';

test.runIf(HAS_THREE_ADDRESSES)(
  'under a write load, no fault loses an acknowledged write or doubles a counter',
  async () => {
    const cluster = await embeddedNodes(3);
    onTestFinished(() => cluster.close());
    const reconnection = new cassandra.policies.reconnection.ConstantReconnectionPolicy(100);
    await surviveFaults(cluster, 20, {
      policies: { reconnection },
      socketOptions: { connectTimeout: 2000, readTimeout: 2000 },
    });
  },
  180_000,
);
