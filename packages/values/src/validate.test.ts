import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareValues } from './compare.ts';
import { ValueError } from './errors.ts';
import { fromJson } from './json/from-json.ts';
import { toJson } from './json/to-json.ts';
import { toLiteral } from './text/format.ts';
import { parseValue } from './text/parse.ts';
import { listOf, mapOf, NATIVE } from './type/shapes.ts';
import type { CqlType } from './types.ts';
import { validateValue } from './validate.ts';

const PAIR: CqlType = { kind: 'tuple', elements: [NATIVE.int, NATIVE.text] };
const VECTOR: CqlType = { kind: 'vector', element: NATIVE.text, dimension: 2 };
const MAP = mapOf(NATIVE.int, NATIVE.text);
const anyType = fc.constantFrom(...Object.values(NATIVE), listOf(NATIVE.varint), MAP, PAIR, VECTOR);

/** Undefined where the input is refused. Any other kind of error fails the test. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

test.each<[CqlType, string, string]>([
  [NATIVE.int, '000001', 'Expected 4 or 0 byte int (3)'],
  [NATIVE.text, 'c3', "String didn't validate."],
  [NATIVE.duration, '020100', 'must be all of the same sign (1, -1, 0)'],
  [listOf(NATIVE.int), '7fffffff', 'Not enough bytes to read a list'],
  [MAP, '0000000100000001ffffffffff', 'Expected 4 or 0 byte int (1)'],
  [PAIR, '000000', 'Not enough bytes to read size of 0th component'],
  [PAIR, 'ffffffffffffffff00', 'Invalid remaining data after end of tuple value'],
  [VECTOR, '0161016200', 'Unexpected 1 extraneous bytes after vector<text, 2> value'],
])('%j refuses %s', (type, hex, message) => {
  expect(() => validateValue(type, Buffer.from(hex, 'hex'))).toThrow(message);
});

test('whatever bytes pass validation can be compared and printed', () => {
  const bytes = fc.array(fc.constantFrom(0, 0, 0, 1, 4, 0x10, 0x7f, 0x80, 0xff), {
    maxLength: 16,
    size: 'max',
  });
  let valid = 0;
  const property = fc.property(anyType, bytes, (type, numbers) => {
    const value = Buffer.from(numbers);
    if (!isValid(type, value)) return;
    valid++;
    expect(compareValues(type, value, value)).toBe(0);
    expect(toLiteral(type, value)).not.toBe('');
    expect(() => JSON.parse(toJson(type, value))).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(valid).toBeGreaterThan(300);
});

function isValid(type: CqlType, value: Buffer): boolean {
  return unlessRefused(() => validateValue(type, value) === undefined) ?? false;
}

test('any text gives a valid value or a ValueError, as a constant and as JSON', () => {
  const pieces = [
    '1',
    '24',
    '2024-01-31',
    '99999999999999999999',
    '-',
    '+',
    ':',
    '.',
    'e',
    'T',
    ' ',
    'Z',
    'mo',
    'P',
    '"',
    '[',
    ']',
    '{',
    '}',
    ',',
    '\\',
    'null',
    'é',
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 })
    .map((parts) => parts.join(''));
  const property = fc.property(anyType, texts, (type, text) => {
    const parsed = type.kind in NATIVE ? unlessRefused(() => parseValue(type, text)) : undefined;
    for (const value of [parsed, unlessRefused(() => fromJson(type, text))]) {
      if (value?.length) expect(isValid(type, value)).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('JSON nested without end is refused', () => {
  expect(() => fromJson(listOf(NATIVE.int), '['.repeat(100_000))).toThrow('no more than 1000 levels');
});
