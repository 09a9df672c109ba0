import {
  type MapEntry,
  unpackElements,
  unpackEntries,
  unpackFields,
  unpackVector,
} from './codec/composites.ts';
import { compareDecimals, decodeDecimal } from './codec/decimal.ts';
import { decodeBoolean, decodeDouble, decodeFloat, decodeInteger, uuidVersion } from './codec/natives.ts';
import { subtypes } from './type/shapes.ts';
import type { CqlType, Value } from './types.ts';

/** The bytes of a version 1 UUID's time, most significant first. */
const TIME_BYTES = [6, 7, 4, 5, 0, 1, 2, 3];

/** Ascending; null sorts first, then the empty value. */
export function compareValues(type: CqlType, a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (a.length === 0 || b.length === 0) return a.length - b.length;
  switch (type.kind) {
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'counter':
    case 'timestamp':
      return compareSigned(a, b);
    case 'varint':
      return a.length === b.length
        ? compareSigned(a, b)
        : Math.sign(Number(decodeInteger(a) - decodeInteger(b)));
    case 'decimal':
      return compareDecimals(decodeDecimal(a), decodeDecimal(b));
    case 'float':
      return compareFloating(decodeFloat(a), decodeFloat(b));
    case 'double':
      return compareFloating(decodeDouble(a), decodeDouble(b));
    case 'boolean':
      return Number(decodeBoolean(a)) - Number(decodeBoolean(b));
    case 'uuid':
      return (
        uuidVersion(a) - uuidVersion(b) ||
        (uuidVersion(a) === 1 ? compareTimes(a, b) : 0) ||
        compareBytes(a, b)
      );
    case 'timeuuid':
      return compareTimes(a, b) || compareSignedNodes(a, b);
    case 'list':
    case 'set':
      return compareSequences([type.element], unpackElements(a), unpackElements(b));
    case 'map':
      return compareSequences([type.key, type.value], unpackEntries(a).flat(), unpackEntries(b).flat());
    case 'vector':
      return compareSequences([type.element], unpackVector(type.element, a), unpackVector(type.element, b));
    case 'tuple':
    case 'udt':
      return compareFields(subtypes(type), unpackFields(a), unpackFields(b));
    default:
      return compareBytes(a, b);
  }
}

/** Keys are short, and for those a loop is faster than the call into Buffer.compare. */
function compareBytes(a: Buffer, b: Buffer): number {
  const length = Math.min(a.length, b.length);
  if (length > 64) return Buffer.compare(a, b);
  for (let i = 0; i < length; i++) {
    const difference = (a[i] ?? 0) - (b[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

function compareSigned(a: Buffer, b: Buffer): number {
  return ((a[0] ?? 0) ^ 0x80) - ((b[0] ?? 0) ^ 0x80) || compareBytes(a, b);
}

/** -0 sorts before 0, and NaN last. */
function compareFloating(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return (
    Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || Number(Object.is(b, -0)) - Number(Object.is(a, -0))
  );
}

function compareTimes(a: Buffer, b: Buffer): number {
  for (const i of TIME_BYTES) if (a[i] !== b[i]) return (a[i] ?? 0) - (b[i] ?? 0);
  return 0;
}

function compareSignedNodes(a: Buffer, b: Buffer): number {
  for (let i = 8; i < 16; i++) if (a[i] !== b[i]) return a.readInt8(i) - b.readInt8(i);
  return 0;
}

/** `types` repeats along the sequences. */
function compareSequences(types: readonly CqlType[], a: readonly Buffer[], b: readonly Buffer[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const type = types[i % types.length];
    const order = type ? compareValues(type, a[i] ?? null, b[i] ?? null) : 0;
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function compareFields(types: readonly CqlType[], a: readonly Value[], b: readonly Value[]): number {
  for (const [i, type] of types.entries()) {
    const order = compareValues(type, a[i] ?? null, b[i] ?? null);
    if (order !== 0) return order;
  }
  return 0;
}

/** Of equal values, such as the decimals 1.0 and 1.00, the first stays. */
export function sortDistinct(type: CqlType, values: readonly Buffer[]): Buffer[] {
  const sorted = values.toSorted((a, b) => compareValues(type, a, b));
  return sorted.filter((value, i) => compareValues(type, sorted[i - 1] ?? null, value) !== 0);
}

/** Of equal keys, the first key stays, with the last value. */
export function sortEntries(keyType: CqlType, entries: readonly MapEntry[]): MapEntry[] {
  const distinct: [Buffer, Buffer][] = [];
  for (const [key, value] of entries.toSorted(([a], [b]) => compareValues(keyType, a, b))) {
    const last = distinct.at(-1);
    if (last && compareValues(keyType, last[0], key) === 0) last[1] = value;
    else distinct.push([key, value]);
  }
  return distinct;
}
