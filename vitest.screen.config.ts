import { defineConfig } from 'vitest/config';
import { sourceAliases } from './vitest.config.ts';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['tests/**/*.screen.test.ts'],
    // A browser and a terminal at once would starve each other on a small machine.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
