import type { CqlType } from '@cql-explain/values';
import {
  encodeTimeuuid,
  parseValue,
  timeuuidMicros,
  toDisplayText,
  uuidVersion,
} from '@cql-explain/values/internal';
import { textLine } from './text-line.ts';

/** Places a type's values on a line, in their order, so that a distance stands for a stretch of rows. */
export interface NumberLine {
  position(value: Buffer): number;
  /** A value near a position that lies between those of the examples. */
  valueAt(position: number): Buffer;
}

/** Undefined for types with no useful measure of distance. `examples` include the smallest and largest value. */
export function numberLine(type: CqlType, examples: readonly Buffer[]): NumberLine | undefined {
  const [origin] = examples;
  if (origin === undefined) return undefined;
  switch (type.kind) {
    case 'text':
    case 'ascii':
      return textLine(examples, 'utf8');
    case 'blob':
      return textLine(examples, 'latin1');
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'timestamp':
    case 'time':
      return sameSize(examples) ? integerLine(origin, 'signed') : undefined;
    case 'date':
    case 'inet':
      return sameSize(examples) ? integerLine(origin, 'unsigned') : undefined;
    case 'uuid':
    case 'timeuuid':
      return sameSize(examples) ? uuidLine(origin, examples) : undefined;
    case 'float':
    case 'double':
    case 'decimal':
    case 'varint':
      return decimalLine(type, examples);
    default:
      return undefined;
  }
}

/**
 * Sizes, prices and scores crowd at their small end and thin out over orders of magnitude. Where the
 * rows at the two ends of a range show that, this gives the line a logarithmic scale.
 */
export function evenedOut(
  line: NumberLine,
  oneEnd: readonly Buffer[],
  otherEnd: readonly Buffer[],
): NumberLine {
  const [low = [], high = []] = [oneEnd, otherEnd]
    .map((values) => values.map(line.position).sort((a, b) => a - b))
    .sort((a, b) => middle(a) - middle(b));
  const least = Math.min(low[0] ?? 0, high[0] ?? 0);
  const span = Math.max(low.at(-1) ?? 0, high.at(-1) ?? 0) - least;
  const scale = Math.max(middle(low) - least, span / 1e4);
  const thinsOut = middle(high) - least < span * 0.4 && scale < span / 100;
  if (!thinsOut) return line;
  return {
    position: (value) => Math.asinh((line.position(value) - least) / scale),
    valueAt: (position) => line.valueAt(least + scale * Math.sinh(position)),
  };
}

/** The line as it rises in the order of reading. */
export function oriented(line: NumberLine, ascending: boolean): NumberLine {
  if (ascending) return line;
  return { position: (value) => -line.position(value), valueAt: (position) => line.valueAt(-position) };
}

function middle(sorted: readonly number[]): number {
  return sorted[sorted.length >> 1] ?? 0;
}

function sameSize(examples: readonly Buffer[]): boolean {
  return examples.every(({ length }) => length > 0 && length === examples[0]?.length);
}

/** Measures from `origin`, so that large values keep their precision. */
function integerLine(origin: Buffer, sign: 'signed' | 'unsigned'): NumberLine {
  const bits = origin.length * 8;
  function read(value: Buffer): bigint {
    const unsigned = BigInt(`0x0${value.toString('hex')}`);
    return sign === 'signed' ? BigInt.asIntN(bits, unsigned) : unsigned;
  }
  const zero = read(origin);
  return {
    position: (value) => Number(read(value) - zero),
    valueAt: (position): Buffer => {
      const hex = BigInt.asUintN(bits, zero + BigInt(Math.round(position))).toString(16);
      return Buffer.from(hex.padStart(bits / 4, '0'), 'hex');
    },
  };
}

/** UUIDs sort by version, then by time for version 1 and by their bytes for the others. */
function uuidLine(origin: Buffer, examples: readonly Buffer[]): NumberLine | undefined {
  if (examples.some((value) => uuidVersion(value) !== uuidVersion(origin))) return undefined;
  if (uuidVersion(origin) === 1) {
    const zero = timeuuidMicros(origin);
    return {
      position: (value) => Number(timeuuidMicros(value) - zero),
      valueAt: (position) => encodeTimeuuid(zero + BigInt(Math.round(position)), origin.subarray(8)),
    };
  }
  const leading = integerLine(origin.subarray(0, 6), 'unsigned');
  return {
    position: (value) => leading.position(value.subarray(0, 6)),
    valueAt: (position) => Buffer.concat([leading.valueAt(position), origin.subarray(6)]),
  };
}

function decimalLine(type: CqlType, examples: readonly Buffer[]): NumberLine | undefined {
  function position(value: Buffer): number {
    return Number(toDisplayText(type, value));
  }
  if (!examples.every((value) => value.length > 0 && Number.isFinite(position(value)))) return undefined;
  return {
    position,
    valueAt: (at) => parseValue(type, String(type.kind === 'varint' ? BigInt(Math.round(at)) : at)),
  };
}
