import type { Decimal } from '../codec/decimal.ts';
import { decodeInteger, encodeBigint } from '../codec/natives.ts';
import { compareValues } from '../compare.ts';
import { NATIVE } from '../type/shapes.ts';
import type { CqlType, Value } from '../types.ts';
import { add, negate, roundedQuotient } from './decimal-arithmetic.ts';
import { type AggregateFunction, ANY_OR_RECEIVER, type GenericFunction } from './definition.ts';
import {
  isIntegerKind,
  NUMBER_KINDS,
  type NumberKind,
  type Numeric,
  readNumber,
  toDecimal,
  toFloating,
  writeNumber,
} from './numbers.ts';

const ZERO: Decimal = { unscaled: 0n, scale: 0 };

function aggregate(
  name: string,
  argumentTypes: readonly CqlType[],
  returnType: CqlType,
  reduce: AggregateFunction['reduce'],
): AggregateFunction {
  return { kind: 'aggregate', name, argumentTypes, returnType, reduce };
}

export function aggregateFunctions(): AggregateFunction[] {
  return [
    ...['count_rows', 'countRows'].map((name) =>
      aggregate(name, [], NATIVE.bigint, (rows) => encodeBigint(rows.length)),
    ),
    // Any type can be read as a blob.
    aggregate('count', [NATIVE.blob], NATIVE.bigint, (values) =>
      encodeBigint(values.filter((value) => value !== null).length),
    ),
    ...(['sum', 'avg'] as const).flatMap((name) =>
      NUMBER_KINDS.map((kind) =>
        aggregate(name, [NATIVE[kind]], NATIVE[kind], (values) => total(name, kind, values)),
      ),
    ),
  ];
}

export function extremeFunctions(): GenericFunction[] {
  return (['min', 'max'] as const).map((name) => ({
    name,
    parameters: [ANY_OR_RECEIVER],
    instantiate: ([type]) => aggregate(name, [type], type, (values) => extreme(name, type, values)),
  }));
}

export function extreme(name: 'min' | 'max', type: CqlType, values: readonly Value[]): Value {
  const direction = name === 'min' ? -1 : 1;
  const isBetter = (value: Buffer, best: Value): boolean =>
    best === null || compareValues(type, value, best) * direction > 0;
  return values.reduce((best, value) => (value !== null && isBetter(value, best) ? value : best), null);
}

/** The result has the type of the values: a sum wraps, and an integer average is cut. Of no values, 0. */
export function total(name: 'sum' | 'avg', kind: NumberKind, values: readonly Value[]): Buffer {
  const present = values.filter((value): value is Buffer => value !== null && value.length > 0);
  if (present.length === 0) return writeNumber(kind, 0n);
  if (isIntegerKind(kind)) {
    const sum = present.reduce((sofar, bytes) => sofar + decodeInteger(bytes), 0n);
    return writeNumber(kind, name === 'sum' ? sum : sum / BigInt(present.length));
  }
  const numbers = present.map((bytes) => readNumber(kind, bytes));
  if (kind === 'decimal') return writeNumber(kind, name === 'sum' ? exactSum(numbers) : runningMean(numbers));
  const doubles = numbers.map((value) => toFloating('double', value));
  return writeNumber(kind, name === 'sum' ? compensatedSum(doubles) : mean(doubles));
}

function exactSum(numbers: readonly Numeric[]): Decimal {
  return numbers.reduce<Decimal>((sum, value) => add(sum, toDecimal(value)), ZERO);
}

function dividedBy({ unscaled, scale }: Decimal, count: number): Decimal {
  return { unscaled: roundedQuotient(unscaled, BigInt(count), 'to-even'), scale };
}

/** Rounds at each value to the scale seen so far, so the result depends on their order. */
function runningMean(numbers: readonly Numeric[]): Decimal {
  return numbers.reduce<Decimal>(
    (sofar, value, i) => add(sofar, dividedBy(add(toDecimal(value), negate(sofar)), i + 1)),
    ZERO,
  );
}

/** Kahan's summation. Cassandra ends by adding the error, where the textbook subtracts it. */
function compensatedSum(values: readonly number[]): number {
  let sum = 0;
  let error = 0;
  for (const value of values) {
    const corrected = value - error;
    const next = sum + corrected;
    error = next - sum - corrected;
    sum = next;
  }
  if (!Number.isNaN(sum + error)) return sum + error;
  const plain = values.reduce((a, b) => a + b);
  return Number.isFinite(plain) ? Number.NaN : plain;
}

function mean(values: readonly number[]): number {
  const sum = compensatedSum(values);
  const overflowed = !Number.isFinite(sum) && values.every(Number.isFinite);
  return overflowed ? toFloating('double', dividedBy(exactSum(values), values.length)) : sum / values.length;
}
