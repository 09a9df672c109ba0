import { defineConfig } from 'tsdown';

// The command in one bundle, for scripts/prepare.js. Only the root's `dependencies` stay outside it.
// They are the native addons, and prom-client, whose tracing API does not survive bundling.
export default defineConfig({
  entry: 'apps/cli/src/index.ts',
  outDir: 'apps/cli/dist',
  tsconfig: 'tsconfig.json',
  platform: 'node',
  target: 'node20',
  deps: { onlyBundle: false },
  shims: true,
  dts: false,
  logLevel: 'warn',
});
