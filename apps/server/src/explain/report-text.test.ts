import { expect, test } from 'vitest';
import { planRows, planWarnings } from './report-text.ts';

test('lines are padded to one width on the screen', () => {
  expect(planRows('abcde\n 東京\ne\u0301').flat().map(String)).toEqual(['abcde', ' 東京', 'e\u0301    ']);
});

test('one huge line is not multiplied by padding', () => {
  const rows = planRows(`${'x'.repeat(1_000_000)}${'\nshort'.repeat(1000)}`);
  expect(Buffer.concat(rows.flat()).length).toBeLessThan(6_000_000);
});

test.each([
  ['lines', 'a line of the report\n'.repeat(9000), '\n'],
  ['characters', `x${'é'.repeat(70_000)}`, ''],
])('a long report is cut between %s into warnings that fit', (_, report, separator) => {
  const warnings = planWarnings(report);
  expect(warnings).toHaveLength(3);
  expect(Math.max(...warnings.map((warning) => Buffer.byteLength(warning)))).toBeLessThanOrEqual(65_535);
  expect(warnings.join(separator) === report).toBe(true);
});
