import type { CqlType, NativeTypeName } from '@cql-explain/values';
import { quoteName } from '@cql-explain/values/internal';

/** Few values of each type, so that conditions meet rows. The awkward ones come last. */
const NATIVE_LITERALS: Readonly<Record<NativeTypeName, readonly string[]>> = {
  ascii: ["'abc'", "'ab'", "'Abc'", "'b,abc'", "'zz top'", "''"],
  bigint: ['1', '-7', '4294967296', '0', '9223372036854775807', '-9223372036854775808'],
  blob: ['0x01', '0xff', '0x0100', '0x7f80', '0x00', '0x'],
  boolean: ['true', 'false'],
  counter: ['1', '2', '-3', '10'],
  date: ["'2024-02-29'", "'1969-12-31'", "'1970-01-01'", "'2024-03-01'", "'1582-10-04'"],
  decimal: ['1.5', '-0.25', '100', '1.25', '12345678901234567890.123456789', '0'],
  double: ['1.5', '-2.25', '0.0', '1e100', '0.1', '-Infinity', 'NaN'],
  duration: ['1h', '2d', '1mo3d', '-90s'],
  float: ['1.5', '-2.25', '0.0', '3.4e20', '0.1', 'Infinity'],
  inet: ["'10.0.0.1'", "'192.168.0.1'", "'10.0.0.2'", "'127.0.0.9'", "'2001:db8::1'"],
  int: ['1', '2', '-1', '3', '0', '2147483647', '-2147483648'],
  smallint: ['1', '-1', '256', '2', '32767'],
  text: ["'apple'", "'Apple'", "'apple pie'", "'banana'", "'Éclair'", "'it''s,pie'", "'日本'", "''"],
  time: ["'08:00:00'", "'08:30:00.5'", "'23:59:59.999999999'", "'00:00:00'", "'12:00:00'"],
  timestamp: ["'2024-01-01T10:00:00Z'", "'2024-01-01T10:20:00Z'", "'2024-01-02T00:00:00Z'", '-1000', '0'],
  timeuuid: [
    '50554d6e-29bb-11e5-b345-feff819cdc9f',
    '00000000-29bc-11e5-8000-000000000000',
    '50554d6e-29bb-11e5-8045-7eff819cdc9f',
    'ffffffff-0000-11e4-8000-000000000001',
  ],
  tinyint: ['1', '-1', '2', '127', '-128'],
  uuid: [
    '123e4567-e89b-42d3-a456-426614174000',
    'f47ac10b-58cc-4372-a567-0e02b2c3d479',
    '50554d6e-29bb-11e5-b345-feff819cdc9f',
    '00000000-29bc-11e5-8000-000000000000',
  ],
  varint: ['1', '-129', '128', '0', '123456789012345678901234567890'],
};

/** CQL literals for a type. They always come in the same order, and no two are equal. */
export function literalsOf(type: CqlType): readonly string[] {
  switch (type.kind) {
    case 'list':
      return choose(type.element, [[0], [1, 0], [0, 1], [2, 2, 1]]).map(
        (elements) => `[${elements.join(', ')}]`,
      );
    case 'set':
      return choose(type.element, [[0], [1, 0], [1], [2, 0]]).map((elements) => `{${elements.join(', ')}}`);
    case 'map':
      return choose(type.key, [[0], [0, 1], [1], [2, 0]]).map(
        (keys, shift) =>
          `{${keys.map((key, place) => `${key}: ${nth(type.value, place + shift)}`).join(', ')}}`,
      );
    case 'tuple':
      return fieldsOf(type.elements).map((fields) => `(${fields.join(', ')})`);
    case 'udt':
      return fieldsOf(type.fields.map((field) => field.type)).map(
        (values) =>
          `{${type.fields.map(({ name }, place) => `${quoteName(name)}: ${values[place]}`).join(', ')}}`,
      );
    case 'vector':
      return Array.from({ length: type.element.kind === 'float' ? 200 : 4 }, (_, seed) => {
        const elements = Array.from({ length: type.dimension }, (_, place) =>
          type.element.kind === 'float'
            ? Math.sin(1 + seed * (place + 1.3)).toFixed(3)
            : nth(type.element, seed + place),
        );
        return `[${elements.join(', ')}]`;
      });
    case 'custom':
      throw new Error(`No literals for ${type.className}`);
    default:
      return NATIVE_LITERALS[type.kind];
  }
}

function nth(type: CqlType, position: number): string {
  const literals = literalsOf(type);
  return literals[position % literals.length] ?? 'null';
}

function choose(type: CqlType, choices: readonly (readonly number[])[]): string[][] {
  const { length } = literalsOf(type);
  return choices
    .filter((positions) => positions.every((position) => position < length))
    .map((positions) => positions.map((position) => nth(type, position)));
}

function fieldsOf(types: readonly CqlType[]): string[][] {
  return [
    types.map((type) => nth(type, 0)),
    types.map((type, place) => nth(type, place)),
    types.map((type) => nth(type, 1)),
    types.map((type, place) => (place === 0 ? nth(type, 0) : 'null')),
  ];
}
