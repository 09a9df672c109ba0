import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const root = import.meta.dirname;

/** Tests import sibling packages from source, so that an edit needs no build. */
export const sourceAliases = [
  { find: '@cql-explain/server/internal', replacement: `${root}/apps/server/src/internal.ts` },
  { find: '@cql-explain/server', replacement: `${root}/apps/server/src/index.ts` },
  { find: /^@cql-explain\/([\w-]+)\/internal$/, replacement: `${root}/packages/$1/src/internal.ts` },
  { find: /^@cql-explain\/([\w-]+)$/, replacement: `${root}/packages/$1/src/index.ts` },
];

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['{packages,apps}/*/{src,test}/**/*.test.ts', 'tests/**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/*.{cassandra,cluster,screen}.test.ts'],
    // Loading the packages again for each file would take longer than the tests.
    isolate: false,
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
});
