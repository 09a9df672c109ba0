import { defineConfig } from 'tsdown';

// The command in one bundle, for scripts/prepare.js. Only the root's `dependencies` stay outside it.
// They are the native addons, and prom-client, whose tracing API does not survive bundling.
export default defineConfig({
  entry: { index: 'apps/cli/src/index.ts', 'engine-thread': 'apps/server/src/engine-thread.ts' },
  outDir: 'apps/cli/dist',
  tsconfig: 'tsconfig.json',
  platform: 'node',
  target: 'node20',
  deps: { onlyBundle: false },
  shims: true,
  dts: false,
  logLevel: 'warn',
});
