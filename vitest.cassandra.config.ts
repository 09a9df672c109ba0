import { defineConfig } from 'vitest/config';
import { sourceAliases } from './vitest.config.ts';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    // The files share one cluster, where concurrent schema changes and load disturb each other.
    fileParallelism: false,
    isolate: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: 'one-node', include: ['tests/**/*.cassandra.test.ts'] } },
      { extends: true, test: { name: 'three-nodes', include: ['tests/**/*.cluster.test.ts'] } },
    ],
  },
});
