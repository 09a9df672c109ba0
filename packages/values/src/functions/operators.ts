import type { Decimal } from '../codec/decimal.ts';
import { decodeDuration, formatDuration, negateDuration } from '../codec/duration.ts';
import { decodeInteger } from '../codec/natives.ts';
import { FunctionFailure } from '../errors.ts';
import { NATIVE } from '../type/shapes.ts';
import { add, divide, limitPrecision, multiply, negate, remainder } from './decimal-arithmetic.ts';
import { type ScalarFunction, strict } from './definition.ts';
import { addDuration, fromMillis, toMillis } from './instants.ts';
import {
  isIntegerKind,
  NUMBER_KINDS,
  NUMBER_SIZES,
  type NumberKind,
  type Numeric,
  readNumber,
  toDecimal,
  toFloating,
  writeNumber,
} from './numbers.ts';

type Operator = '+' | '-' | '*' | '/' | '%';

/** Operators are functions to Cassandra, under these names (the misspelling is its own). */
export const OPERATOR_FUNCTIONS: Readonly<Record<Operator, string>> = {
  '+': '_add',
  '-': '_substract',
  '*': '_multiply',
  '/': '_divide',
  '%': '_modulo',
};

interface Operation {
  readonly operator: Operator;
  readonly integers: (a: bigint, b: bigint) => bigint;
  readonly floats: (a: number, b: number) => number;
  readonly decimals: (a: Decimal, b: Decimal) => Decimal;
}

const OPERATIONS: readonly Operation[] = [
  {
    operator: '+',
    integers: (a, b) => a + b,
    floats: (a, b) => a + b,
    decimals: (a, b) => limitPrecision(add(a, b)),
  },
  {
    operator: '-',
    integers: (a, b) => a - b,
    floats: (a, b) => a - b,
    decimals: (a, b) => limitPrecision(add(a, negate(b))),
  },
  {
    operator: '*',
    integers: (a, b) => a * b,
    floats: (a, b) => a * b,
    decimals: (a, b) => limitPrecision(multiply(a, b)),
  },
  { operator: '/', integers: (a, b) => a / b, floats: (a, b) => a / b, decimals: divide },
  { operator: '%', integers: (a, b) => a % b, floats: (a, b) => a % b, decimals: remainder },
];

export function operatorFunctions(): ScalarFunction[] {
  const strings = ['text', 'ascii'] as const;
  return [
    ...OPERATIONS.flatMap((operation) =>
      NUMBER_KINDS.flatMap((left) => NUMBER_KINDS.map((right) => arithmetic(operation, left, right))),
    ),
    ...NUMBER_KINDS.map(negation),
    ...(['timestamp', 'date'] as const).flatMap((kind) => [shift(kind, '+'), shift(kind, '-')]),
    ...strings.flatMap((left) =>
      strings.map((right) =>
        strict(
          OPERATOR_FUNCTIONS['+'],
          [NATIVE[left], NATIVE[right]],
          NATIVE[left === right ? left : 'text'],
          (a, b) => Buffer.concat([a, b]),
        ),
      ),
    ),
  ];
}

/** The wider of the two, and floating-point if either is. */
function resultKind(left: NumberKind, right: NumberKind): NumberKind {
  const size = Math.max(NUMBER_SIZES[left], NUMBER_SIZES[right]);
  const integral = isIntegerKind(left) && isIntegerKind(right);
  return (
    NUMBER_KINDS.find((kind) => NUMBER_SIZES[kind] === size && isIntegerKind(kind) === integral) ?? 'decimal'
  );
}

function arithmetic(operation: Operation, left: NumberKind, right: NumberKind): ScalarFunction {
  const kind = resultKind(left, right);
  return strict(
    OPERATOR_FUNCTIONS[operation.operator],
    [NATIVE[left], NATIVE[right]],
    NATIVE[kind],
    (x, y) => {
      if (isIntegerKind(kind)) {
        if ('/%'.includes(operation.operator) && decodeInteger(y) === 0n) {
          throw new FunctionFailure(kind === 'varint' ? 'BigInteger divide by zero' : '/ by zero');
        }
        return writeNumber(kind, operation.integers(decodeInteger(x), decodeInteger(y)));
      }
      const [a, b] = [readNumber(left, x), readNumber(right, y)];
      if (kind === 'decimal')
        return writeNumber(kind, operation.decimals(decimalOperand(left, a), decimalOperand(right, b)));
      return writeNumber(kind, operation.floats(toFloating(kind, a), toFloating(kind, b)));
    },
  );
}

/** Cassandra takes every fixed-size number by way of a double, so the int 3 counts as 3.0. */
function decimalOperand(kind: NumberKind, value: Numeric): Decimal {
  return toDecimal(kind === 'decimal' || kind === 'varint' ? value : toFloating('double', value));
}

function negation(kind: NumberKind): ScalarFunction {
  return strict('_negate', [NATIVE[kind]], NATIVE[kind], (bytes) => {
    const value = readNumber(kind, bytes);
    return writeNumber(kind, typeof value === 'object' ? negate(value) : -value);
  });
}

function shift(kind: 'timestamp' | 'date', operator: '+' | '-'): ScalarFunction {
  return strict(
    OPERATOR_FUNCTIONS[operator],
    [NATIVE[kind], NATIVE.duration],
    NATIVE[kind],
    (time, bytes) => {
      const duration = decodeDuration(bytes);
      if (kind === 'date' ? duration.nanoseconds !== 0n : duration.nanoseconds % 1_000_000n !== 0n) {
        const unit = kind === 'date' ? 'day' : 'millisecond';
        throw new FunctionFailure(
          `The duration must have a ${unit} precision. Was: ${formatDuration(duration)}`,
        );
      }
      return fromMillis(
        kind,
        addDuration(toMillis(kind, time), operator === '+' ? duration : negateDuration(duration)),
      );
    },
  );
}
