import { expect, test } from 'vitest';
import { packElements, packFields } from './codec/composites.ts';
import { encodeInt } from './codec/natives.ts';
import { compareValues } from './compare.ts';
import { toLiteral } from './text/format.ts';
import { parseValue } from './text/parse.ts';
import { NATIVE, setOf } from './type/shapes.ts';
import type { CqlType, NativeTypeName, Value } from './types.ts';
import { normalizeValue } from './validate.ts';

const ASCENDING: [NativeTypeName, string[]][] = [
  ['int', ['', '-2147483648', '-1', '0', '255', '256']],
  ['varint', ['-99999999999999999999', '-129', '-128', '0', '127', '128', '99999999999999999999']],
  ['decimal', ['-1e999999999', '-1.5', '-1.25', '0', '1e-999999999', '9.99', '10', '1e999999999']],
  ['double', ['-Infinity', '-1', '-0.0', '0.0', 'Infinity', 'NaN']],
  ['text', ['', 'B', 'a', 'ab', '\uffee', '😀']],
  ['date', ['-0001-01-01', '1969-12-31', '1970-01-01']],
  ['inet', ['::1', '10.0.0.1', '2001:db8::', '192.168.0.1']],
  [
    'timeuuid',
    [
      'ffffffff-0000-1000-8000-000000000000',
      '00000000-0001-1000-8000-000000000080',
      '00000000-0001-1000-8000-00000000007f',
    ],
  ],
  [
    'uuid',
    [
      'ffffffff-0000-1000-8000-000000000000',
      '00000000-0001-1000-8000-00000000007f',
      '00000000-0001-1000-8000-000000000080',
      '00000000-0000-4000-8000-000000000000',
    ],
  ],
];

test.each(ASCENDING)('%s values sort in order, after null', (kind, texts) => {
  const values: Value[] = [null, ...texts.map((text) => parseValue(NATIVE[kind], text))];
  const signs = values.map((a) => values.map((b) => Math.sign(compareValues(NATIVE[kind], a, b)) + 0));
  expect(signs).toEqual(values.map((_, i) => values.map((__, j) => Math.sign(i - j))));
});

test('decimals of different scales can be equal', () => {
  expect(
    compareValues(NATIVE.decimal, parseValue(NATIVE.decimal, '1.0'), parseValue(NATIVE.decimal, '1.00')),
  ).toBe(0);
});

test("a tuple's missing fields count as null", () => {
  const type: CqlType = { kind: 'tuple', elements: [NATIVE.int, NATIVE.int] };
  const short = packFields([encodeInt(1)]);
  expect(compareValues(type, short, packFields([encodeInt(1), null]))).toBe(0);
  expect(compareValues(type, short, packFields([encodeInt(1), encodeInt(-5)]))).toBeLessThan(0);
});

test('a bound set is sorted and loses its duplicates, at every level', () => {
  const type = setOf(setOf(NATIVE.int, true));
  const inner = (...numbers: number[]) => packElements(numbers.map(encodeInt));
  expect(
    toLiteral(type, normalizeValue(type, packElements([inner(3, -1), inner(-2), inner(-1, 3, 3)]))),
  ).toBe('{{-2}, {-1, 3}}');
});

test("the README's example", () => {
  const type: CqlType = { kind: 'set', element: { kind: 'int' }, frozen: false };
  const value: Value = Buffer.from('000000010000000400000007', 'hex');
  expect(toLiteral(type, value)).toBe('{7}');
});
