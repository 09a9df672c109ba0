import {
  type Decimal,
  decodeDecimal,
  encodeDecimal,
  formatDecimal,
  powerOfTen,
  precision,
} from '../codec/decimal.ts';
import {
  decodeDouble,
  decodeFloat,
  decodeInteger,
  encodeDouble,
  encodeFloat,
  encodeInteger,
} from '../codec/natives.ts';
import { FunctionFailure } from '../errors.ts';
import { type FloatingKind, floatingToDecimal, nearestFloat } from '../text/floating.ts';
import type { CqlType } from '../types.ts';

/** Each type's size in bytes, which decides the type of a mixed operation. */
export const NUMBER_SIZES: Readonly<Record<NumberKind, number>> = {
  tinyint: 1,
  smallint: 2,
  int: 4,
  bigint: 8,
  float: 4,
  double: 8,
  varint: Number.POSITIVE_INFINITY,
  decimal: Number.POSITIVE_INFINITY,
  counter: 8,
};

export type IntegerKind = 'tinyint' | 'smallint' | 'int' | 'bigint' | 'counter' | 'varint';
export type NumberKind = IntegerKind | FloatingKind | 'decimal';
export type Numeric = bigint | number | Decimal;

export const NUMBER_KINDS: readonly NumberKind[] = Object.keys(NUMBER_SIZES).filter(isNumberKind);

export function isNumberKind(kind: string): kind is NumberKind {
  return Object.hasOwn(NUMBER_SIZES, kind);
}

export function isIntegerKind(kind: CqlType['kind']): kind is IntegerKind {
  return isNumberKind(kind) && kind !== 'float' && kind !== 'double' && kind !== 'decimal';
}

export function readNumber(kind: NumberKind, bytes: Buffer): Numeric {
  if (kind === 'decimal') return decodeDecimal(bytes);
  if (kind === 'float') return decodeFloat(bytes);
  return kind === 'double' ? decodeDouble(bytes) : decodeInteger(bytes);
}

/** Narrows as Java does: integers wrap, and floating-point numbers stop at the range of int or bigint. */
export function writeNumber(kind: NumberKind, value: Numeric): Buffer {
  if (kind === 'decimal') return encodeDecimal(toDecimal(value));
  if (kind === 'float') return encodeFloat(toFloating(kind, value));
  if (kind === 'double') return encodeDouble(toFloating(kind, value));
  const size = NUMBER_SIZES[kind];
  const integer = typeof value === 'number' ? saturate(value, size <= 4 ? 32 : 64) : toInteger(value);
  return encodeInteger(integer, kind === 'varint' ? undefined : size);
}

export function saturate(value: number, bits: 32 | 64): bigint {
  const limit = 2n ** BigInt(bits - 1);
  if (Number.isNaN(value)) return 0n;
  return value >= limit ? limit - 1n : value < -limit ? -limit : BigInt(Math.trunc(value));
}

export function toInteger(value: bigint | Decimal): bigint {
  if (typeof value === 'bigint') return value;
  if (value.scale > precision(value)) return 0n;
  return value.scale > 0
    ? value.unscaled / powerOfTen(value.scale)
    : value.unscaled * powerOfTen(-value.scale);
}

export function toFloating(kind: FloatingKind, value: Numeric): number {
  if (typeof value === 'number') return kind === 'float' ? Math.fround(value) : value;
  const digits = formatDecimal(toDecimal(value));
  return kind === 'float' ? nearestFloat(digits) : Number(digits);
}

export function toDecimal(value: Numeric, printedAs: FloatingKind = 'double'): Decimal {
  if (typeof value === 'bigint') return { unscaled: value, scale: 0 };
  const decimal = typeof value === 'number' ? floatingToDecimal(printedAs, value) : value;
  if (decimal) return decimal;
  throw new FunctionFailure(
    `${Number.isNaN(value) ? 'A NaN' : 'An infinite number'} cannot be converted into a decimal`,
  );
}
