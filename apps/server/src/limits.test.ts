import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS, type LimitOptions, resolveLimits } from './limits.ts';

test('a limit that is not given keeps its default', () => {
  expect(resolveLimits({ maxConnections: 5, loginTimeoutMs: undefined })).toEqual({
    ...DEFAULT_LIMITS,
    maxConnections: 5,
  });
  expect(resolveLimits(DEFAULT_LIMITS)).toEqual(DEFAULT_LIMITS);
});

test.each([
  [{ maxConnections: 0 }, 'maxConnections must be a whole number from 1 to 1000000, not 0'],
  [{ loginTimeoutMs: 1.5 }, 'loginTimeoutMs must be a whole number'],
  [{ maxConections: 1 }, 'Unknown limit "maxConections"'],
  [{ maxBufferedBytes: 1 << 20 }, 'maxBufferedBytes must be at least maxRequestBytes'],
])('%j is refused', (given, message) => {
  expect(() => resolveLimits(given as LimitOptions)).toThrow(message);
});

test.each(Object.entries(DEFAULT_LIMITS))('the manual gives the default of %s', (name, value) => {
  const page = readFileSync(new URL('../../../docs/limits.md', import.meta.url), 'utf8');
  const shown = name.endsWith('Bytes') ? `${value / 2 ** 20} MiB` : value.toLocaleString('en-US');
  expect(page).toContain(`| \`${name}\` | ${shown} |`);
});
