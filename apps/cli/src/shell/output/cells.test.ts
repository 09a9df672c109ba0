import type { CqlType } from '@cql-explain/values';
import {
  encodeInt,
  listOf,
  mapOf,
  NATIVE,
  packElements,
  packEntries,
  parseValue,
} from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import { widthOf } from '../../terminal/width.ts';
import { cellData } from './cell-data.ts';
import { cellText, USUAL_STYLE } from './cell-text.ts';
import { floatText } from './float-text.ts';
import { timestampText, timeZoneNamed } from './timestamp-text.ts';

test.each([
  [0.000123456, 5, '0.000123'],
  [12345.678912, 5, '12345.67891'],
  [-1.5e300, 5, '-1.5e+300'],
  [0.125, 1, '0.12'],
  [2.5, 0, '2'],
  [3.5, 0, '4'],
  [0.1, 12, '0.1'],
  [5e-324, 5, '4.9407e-324'],
])('%d at precision %d is %s', (value, precision, text) => {
  expect(floatText(value, precision)).toBe(text);
});

test.each([
  ['Asia/Kolkata', '2024-07-01T00:00:00.001Z', '2024-07-01 05:30:00.001000+0530'],
  ['America/New_York', '2024-01-01T00:00:00Z', '2023-12-31 19:00:00.000000-0500'],
  ['America/New_York', '2024-07-01T00:00:00Z', '2024-06-30 20:00:00.000000-0400'],
  ['UTC', '2024-07-01T00:00:00Z', '2024-07-01 00:00:00.000000+0000'],
])('a timestamp in %s', (zone, instant, text) => {
  expect(timestampText(BigInt(Date.parse(instant)), timeZoneNamed(zone))).toBe(text);
});

test.each([
  ['東京', 4],
  ['e\u0301', 1],
  ['👍🏽', 2],
  ['👨‍👩‍👧', 2],
  ['🇯🇵', 2],
  ['한'.normalize('NFD'), 2],
])('%s is %d wide', (text, width) => {
  expect(widthOf(text)).toBe(width);
});

test('bytes that are not of their type are shown, and said to be so', () => {
  expect(cellText(NATIVE.timestamp, Buffer.of(1, 2), USUAL_STYLE)).toBe('0x0102 (not a valid timestamp)');
});

test.each<[CqlType, string, unknown]>([
  [NATIVE.float, '0.1', 0.1],
  [NATIVE.double, 'NaN', 'NaN'],
  [NATIVE.bigint, '5', '5'],
  [NATIVE.decimal, '1.50', '1.50'],
  [NATIVE.timestamp, '2024-03-01 12:00+0100', '2024-03-01T11:00:00.000Z'],
  [NATIVE.boolean, 'true', true],
])('as data, the %j %s', (type, text, data) => {
  expect(cellData(type, parseValue(type, text))).toEqual(data);
});

test('as data, any key of a map is kept', () => {
  const one = encodeInt(1);
  const byText = cellData(mapOf(NATIVE.text, NATIVE.int), packEntries([[Buffer.from('__proto__'), one]]));
  const byList = cellData(mapOf(listOf(NATIVE.int), NATIVE.int), packEntries([[packElements([one]), one]]));
  expect(JSON.stringify([byText, byList])).toBe('[{"__proto__":1},{"[1]":1}]');
});
