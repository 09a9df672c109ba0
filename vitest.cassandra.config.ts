import { defineConfig } from 'vitest/config';
import { sourceAliases } from './vitest.config.ts';

/** Only the build has the engine's thread, and a real cluster should judge what users run. */
const builtServer = {
  find: /^@cql-explain\/server$/,
  replacement: `${import.meta.dirname}/apps/server/dist/index.mjs`,
};

export default defineConfig({
  resolve: { alias: [builtServer, ...sourceAliases] },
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
