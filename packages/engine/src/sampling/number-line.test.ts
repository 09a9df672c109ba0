import type { NativeTypeName } from '@cql-explain/values';
import { compareValues, parseValue, validateValue } from '@cql-explain/values/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberLine } from './number-line.ts';

const LITERALS: Partial<Record<NativeTypeName, fc.Arbitrary<unknown>>> = {
  tinyint: fc.integer({ min: -128, max: 127 }),
  int: fc.integer(),
  bigint: fc.bigInt({ min: 2n ** 62n, max: 2n ** 62n + 10n ** 12n }),
  varint: fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }),
  double: fc.double({ min: -1e9, max: 1e9, noNaN: true }),
  decimal: fc.integer().map((cents) => cents / 100),
  date: fc
    .date({ min: new Date('1950'), max: new Date('2050'), noInvalidDate: true })
    .map((day) => day.toISOString().slice(0, 10)),
  uuid: fc.uuid({ version: 4 }),
  timeuuid: fc.uuid({ version: 1 }),
  text: fc.string({ unit: 'grapheme', maxLength: 8 }),
  ascii: fc.string({ maxLength: 20 }),
};

test.each(Object.entries(LITERALS))(
  '%s keeps its order on the line, and every point is a valid value',
  (kind, literal) => {
    const type = { kind: kind as NativeTypeName };
    fc.assert(
      fc.property(
        fc.array(literal, { minLength: 2, maxLength: 12 }),
        fc.double({ min: 0.001, max: 0.999, noNaN: true }),
        (texts, share) => {
          const values = texts
            .map((text) => parseValue(type, String(text)))
            .sort((a, b) => compareValues(type, a, b));
          const line = numberLine(type, values);
          if (line === undefined) throw new Error('no line');
          const positions = values.map(line.position);
          for (const [index, position] of positions.entries())
            expect(position + 1e-12).toBeGreaterThanOrEqual(positions[index - 1] ?? position);
          const [first = 0, last = 0] = [positions[0], positions.at(-1)];
          expect(() => validateValue(type, line.valueAt(first + share * (last - first)))).not.toThrow();
        },
      ),
      { seed: 2, numRuns: 60 },
    );
  },
);

test('numbered keys lie evenly, behind their common prefix', () => {
  const key = (n: number) => Buffer.from(`order-${String(n).padStart(5, '0')}`);
  const examples = Array.from({ length: 200 }, (_, n) => [key(n), key(99_999 - n)]).flat();
  expect(numberLine({ kind: 'text' }, examples)?.position(key(50_000))).toBeCloseTo(0.5, 1);
});

test('a character that the examples lack at some place still has room on the line', () => {
  const line = numberLine(
    { kind: 'text' },
    ['Cannes', 'Caen', 'Lyon', 'Saint Cyr'].map((name) => Buffer.from(name)),
  );
  const [first = 0, second = 0] = ['La Baule', 'La Rochelle'].map((name) =>
    line?.position(Buffer.from(name)),
  );
  expect(second).toBeGreaterThan(first);
});

test('a type with no distance has no line', () => {
  expect(numberLine({ kind: 'boolean' }, [Buffer.of(0), Buffer.of(1)])).toBeUndefined();
});
