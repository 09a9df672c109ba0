import { defineConfig } from 'vitest/config';

const root = import.meta.dirname;

/** Tests import sibling packages from source, so that an edit needs no build. */
export const sourceAliases = [
  { find: '@cql-explain/server', replacement: `${root}/apps/server/src/index.ts` },
  { find: /^@cql-explain\/([\w-]+)\/internal$/, replacement: `${root}/packages/$1/src/internal.ts` },
  { find: /^@cql-explain\/([\w-]+)$/, replacement: `${root}/packages/$1/src/index.ts` },
];

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['{packages,apps}/*/{src,test}/**/*.test.ts', 'tests/**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/*.{cassandra,cluster}.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
});
