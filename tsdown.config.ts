import { existsSync } from 'node:fs';
import { defineConfig } from 'tsdown';

// Every package builds with this file, from its own folder.
export default defineConfig({
  cwd: process.cwd(),
  entry: ['src/index.ts', 'src/internal.ts', 'src/engine-thread.ts'].filter((entry) => existsSync(entry)),
  tsconfig: `${import.meta.dirname}/tsconfig.base.json`,
  format: ['esm', 'cjs'],
  platform: 'node',
  target: 'node20',
  dts: { oxc: true },
  sourcemap: true,
  // With several entries, the bundler may otherwise export its own helpers from one of them.
  outputOptions: { codeSplitting: { groups: [{ name: 'runtime', test: /rolldown.runtime/ }] } },
  logLevel: 'warn',
});
