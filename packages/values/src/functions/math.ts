import { Decimal as ArbitraryPrecision } from 'decimal.js';
import { absolute, type Decimal, formatDecimal, parseDecimal, precision } from '../codec/decimal.ts';
import { FunctionFailure } from '../errors.ts';
import { NATIVE } from '../type/shapes.ts';
import { MIN_PRECISION, withScale } from './decimal-arithmetic.ts';
import { type ScalarFunction, strict } from './definition.ts';
import {
  NUMBER_KINDS,
  type NumberKind,
  type Numeric,
  readNumber,
  saturate,
  toDecimal,
  toFloating,
  writeNumber,
} from './numbers.ts';

type Transcendental = 'exp' | 'log' | 'log10';

/** decimal.js knows ln 10 to about a thousand digits, and needs some of them to spare. */
const MAX_DIGITS = 900;

export function mathFunctions(): ScalarFunction[] {
  return NUMBER_KINDS.flatMap((kind) => {
    const define = (name: string, compute: (value: Numeric) => Numeric): ScalarFunction =>
      strict(name, [NATIVE[kind]], NATIVE[kind], (bytes) =>
        writeNumber(kind, compute(readNumber(kind, bytes))),
      );
    const isExact = kind === 'decimal' || kind === 'varint';
    return [
      define('abs', abs),
      define('round', (value) => round(kind, value)),
      ...(['exp', 'log', 'log10'] as const).map((name) =>
        define(name, (value) =>
          isExact ? precisely(name, toDecimal(value)) : floating(name, kind, toFloating('double', value)),
        ),
      ),
    ];
  });
}

function abs(value: Numeric): Numeric {
  if (typeof value === 'object') return { ...value, unscaled: absolute(value.unscaled) };
  return typeof value === 'number' ? Math.abs(value) : absolute(value);
}

/** A float goes by way of an int, and a double by way of a bigint. */
function round(kind: NumberKind, value: Numeric): Numeric {
  if (typeof value === 'object') return withScale(value, 0);
  return typeof value === 'number' ? saturate(Math.round(value), kind === 'float' ? 32 : 64) : value;
}

const BeyondDouble = ArbitraryPrecision.clone({ precision: 25 });

/** Java nearly always gives the nearest double, where JavaScript is often one bit off, as for log(3). */
function floating(name: Transcendental, kind: NumberKind, value: number): number {
  const rough = Math[name](value);
  if (kind !== 'double' || rough === 0 || !Number.isFinite(rough)) return rough;
  return BeyondDouble[name === 'log' ? 'ln' : name](value.toPrecision(40)).toNumber();
}

function precisely(name: Transcendental, value: Decimal): Decimal {
  if (name !== 'exp' && value.unscaled <= 0n) {
    throw new FunctionFailure(`${name === 'log' ? 'Natural log' : 'Log10'} of number zero or less`);
  }
  const digits = Math.max(MIN_PRECISION, precision(value));
  if (digits > MAX_DIGITS) throw new FunctionFailure(`${name} takes numbers of ${MAX_DIGITS} digits at most`);
  const context = ArbitraryPrecision.clone({
    precision: digits,
    rounding: ArbitraryPrecision.ROUND_HALF_EVEN,
  });
  const exact = context[name === 'log' ? 'ln' : name](formatDecimal(value));
  // exp(0) and whole logarithms come out short; every other result has all its digits.
  const isShort = name === 'exp' ? value.unscaled === 0n : exact.isInteger();
  const result = parseDecimal(isShort ? exact.toString() : exact.toExponential(digits - 1));
  if (!result) throw new FunctionFailure('Overflow');
  return result;
}
