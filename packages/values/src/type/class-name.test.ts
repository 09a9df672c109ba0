import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ValueError } from '../errors.ts';
import type { CqlType } from '../types.ts';
import { typeFromClassName, typeToClassName } from './class-name.ts';
import { freeze, listOf, mapOf, NATIVE, setOf, unfreeze } from './shapes.ts';

const { type: anyType } = fc.letrec<{ type: CqlType }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...Object.values(NATIVE)),
    tie('type').map((element) => listOf(element)),
    tie('type').map((element) => setOf(element)),
    fc.tuple(tie('type'), tie('type')).map(([key, value]) => mapOf(key, value)),
    fc
      .array(tie('type'), { minLength: 1, maxLength: 3 })
      .map((elements): CqlType => ({ kind: 'tuple', elements })),
    tie('type').map((element): CqlType => ({ kind: 'vector', element, dimension: 3 })),
    fc.tuple(fc.string({ minLength: 1 }), tie('type')).map(
      ([name, type]): CqlType => ({
        kind: 'udt',
        keyspace: 'ks',
        name,
        fields: [{ name, type }],
        frozen: false,
      }),
    ),
  ),
}));

test('every type comes back from its class name', () => {
  const property = fc.property(anyType, (made) => {
    for (const type of [freeze(made), unfreeze(freeze(made))])
      expect(typeFromClassName(typeToClassName(type))).toEqual(type);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a vector is spelled as Cassandra sends it', () => {
  expect(typeToClassName({ kind: 'vector', element: NATIVE.float, dimension: 3 })).toBe(
    'org.apache.cassandra.db.marshal.VectorType(org.apache.cassandra.db.marshal.FloatType , 3)',
  );
});

test.each(['com.example.Money', 'VectorType(FloatType, 0)', 'ListType(', ''])(
  '%j is a custom type',
  (className) => {
    expect(typeFromClassName(className)).toEqual({ kind: 'custom', className });
  },
);

test('endless nesting is refused', () => {
  expect(() => typeFromClassName(`${'ListType('.repeat(5000)}Int32Type${')'.repeat(5000)}`)).toThrow(
    ValueError,
  );
});
