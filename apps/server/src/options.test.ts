import { expect, test } from 'vitest';
import { checkOptions } from './options.ts';

test.each([
  [{ port: 70_000 }, /^port must be/],
  [{ host: '' }, /^host must not be empty/],
  [{ upstream: [] }, /at least one address/],
  [{ upstream: [{ host: 'db', port: 0 }] }, /port of upstream db/],
  [{ upstream: [{ host: 'db', port: 1 }], init: '' }, /^init is for the embedded cluster/],
  [{ schemaAgreementMs: -1 }, /^schemaAgreementMs/],
])('%j is refused by name', (options, expected) => {
  expect(() => checkOptions(options)).toThrow(expected);
});
