import { encodeBigint, encodeText } from '../codec/natives.ts';
import { ValueError } from '../errors.ts';
import { toDisplayText } from '../text/format.ts';
import { murmur3Token, packPartitionKey } from '../token.ts';
import { NATIVE } from '../type/shapes.ts';
import type { CqlType, NativeTypeName } from '../types.ts';
import { validateValue } from '../validate.ts';
import { type NativeFunction, type ScalarFunction, scalar, strict, withOldName } from './definition.ts';
import { fromMillis, type InstantKind, toMillis } from './instants.ts';
import { NUMBER_KINDS, type NumberKind, readNumber, toDecimal, toInteger, writeNumber } from './numbers.ts';

const PRINTABLE: readonly NativeTypeName[] = [
  ...NUMBER_KINDS,
  'inet',
  'boolean',
  'timeuuid',
  'timestamp',
  'date',
  'time',
  'uuid',
];

export function castFunctions(): ScalarFunction[] {
  const instant = (from: InstantKind, to: 'date' | 'timestamp'): ScalarFunction[] =>
    cast(from, to, (bytes) => fromMillis(to, toMillis(from, bytes)));
  const printed = (from: NativeTypeName, to: 'ascii' | 'text'): ScalarFunction[] =>
    cast(from, to, (bytes) => encodeText(toDisplayText(NATIVE[from], bytes)));
  return [
    ...NUMBER_KINDS.flatMap((from) =>
      NUMBER_KINDS.filter((to) => to !== from && to !== 'counter').map((to) =>
        cast(from, to, (bytes) => castNumber(from, to, bytes)),
      ),
    ),
    ...PRINTABLE.flatMap((from) => [printed(from, 'ascii'), printed(from, 'text')]),
    printed('ascii', 'text'),
    instant('timeuuid', 'date'),
    instant('timeuuid', 'timestamp'),
    instant('timestamp', 'date'),
    instant('date', 'timestamp'),
  ].flat();
}

function cast(
  from: NativeTypeName,
  to: NativeTypeName,
  convert: (bytes: Buffer) => Buffer,
): ScalarFunction[] {
  const names = [`cast_as_${to}`, `castAs${to.charAt(0).toUpperCase()}${to.slice(1)}`];
  return names.map((name) => strict(name, [NATIVE[from]], NATIVE[to], convert));
}

function castNumber(from: NumberKind, to: NumberKind, bytes: Buffer): Buffer {
  const value = readNumber(from, bytes);
  if (from === 'float' && to === 'decimal') return writeNumber(to, toDecimal(value, from));
  // Cassandra makes a varint by way of a bigint, so a long decimal wraps.
  return writeNumber(
    to,
    to === 'varint' && typeof value === 'object' ? BigInt.asIntN(64, toInteger(value)) : value,
  );
}

export function blobFunctions(): NativeFunction[] {
  return Object.entries({ ...NATIVE, varchar: NATIVE.text })
    .filter(([name]) => name !== 'blob')
    .flatMap(([name, type]) => {
      const fromBlob = (functionName: string): ScalarFunction =>
        strict(functionName, [NATIVE.blob], type, (bytes) => {
          if (isValid(type, bytes)) return bytes;
          throw new ValueError(
            `In call to function system.${functionName}, value 0x${bytes.toString('hex')} is not a valid binary representation for type ${name}`,
          );
        });
      const toBlob = scalar(`${name}_as_blob`, [type], NATIVE.blob, ([value = null]) => value);
      return [...withOldName(toBlob), fromBlob(`blob_as_${name}`), fromBlob(`blobas${name}`)];
    });
}

function isValid(type: CqlType, bytes: Buffer): boolean {
  try {
    validateValue(type, bytes);
    return true;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** `token()` for a table whose partition key has these types. */
export function tokenFunction(keyTypes: readonly CqlType[]): NativeFunction {
  return scalar('token', keyTypes, NATIVE.bigint, (values) => {
    const components = values.filter((value) => value !== null);
    return components.length < values.length
      ? null
      : encodeBigint(murmur3Token(packPartitionKey(components)));
  });
}
