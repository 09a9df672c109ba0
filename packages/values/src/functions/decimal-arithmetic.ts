import { absolute, align, type Decimal, powerOfTen, precision } from '../codec/decimal.ts';
import { FunctionFailure } from '../errors.ts';

type Ties = 'away-from-zero' | 'to-even';

/** Operators round their results to this many digits. */
const MAX_PRECISION = 10_000;
/** Quotients, powers and logarithms get at least this many. */
export const MIN_PRECISION = 32;
const MAX_QUOTIENT_SCALE = 1000;

export function add(a: Decimal, b: Decimal): Decimal {
  const { left, right, scale } = align(a, b);
  return { unscaled: left + right, scale };
}

export function negate({ unscaled, scale }: Decimal): Decimal {
  return { unscaled: -unscaled, scale };
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return { unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale };
}

export function divide(a: Decimal, b: Decimal): Decimal {
  if (b.unscaled === 0n) throw new FunctionFailure('BigInteger divide by zero');
  const magnitude = precision(a) - a.scale - (precision(b) - b.scale);
  const scale = Math.min(
    MAX_QUOTIENT_SCALE,
    Math.max(MIN_PRECISION - magnitude, MIN_PRECISION, a.scale, b.scale),
  );
  const { left, right } = align({ unscaled: a.unscaled, scale: a.scale - scale }, b);
  const unscaled = roundedQuotient(left, right, 'away-from-zero');
  return unscaled === 0n ? { unscaled, scale: 0 } : stripZeros({ unscaled, scale }, Number.NEGATIVE_INFINITY);
}

export function remainder(a: Decimal, b: Decimal): Decimal {
  if (b.unscaled === 0n)
    throw new FunctionFailure(a.unscaled === 0n ? 'Division undefined' : 'Division by zero');
  const { left, right } = align(a, b);
  const wanted = a.scale - b.scale;
  const quotient = stripZeros({ unscaled: left / right, scale: 0 }, wanted);
  return quotient.unscaled === 0n ? a : add(a, negate(multiply(quotient, b)));
}

export function roundedQuotient(dividend: bigint, divisor: bigint, ties: Ties): bigint {
  const quotient = dividend / divisor;
  const excess = absolute(2n * (dividend % divisor)) - absolute(divisor);
  if (excess < 0n || (excess === 0n && ties === 'to-even' && quotient % 2n === 0n)) return quotient;
  return quotient + (dividend < 0n === divisor < 0n ? 1n : -1n);
}

export function withScale(value: Decimal, scale: number): Decimal {
  const dropped = value.scale - scale;
  if (dropped <= 0) return { unscaled: value.unscaled * powerOfTen(-dropped), scale };
  if (dropped > precision(value)) return { unscaled: 0n, scale };
  return { unscaled: roundedQuotient(value.unscaled, powerOfTen(dropped), 'away-from-zero'), scale };
}

export function limitPrecision(value: Decimal): Decimal {
  const excess = precision(value) - MAX_PRECISION;
  return excess > 0 ? limitPrecision(withScale(value, value.scale - excess)) : value;
}

function stripZeros(value: Decimal, minScale: number): Decimal {
  const digits = value.unscaled.toString();
  let zeros = 0;
  while (zeros < value.scale - minScale && digits.at(-1 - zeros) === '0') zeros++;
  return { unscaled: value.unscaled / powerOfTen(zeros), scale: value.scale - zeros };
}
