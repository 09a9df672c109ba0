import { compareDecimals, type Decimal, parseDecimal } from '../codec/decimal.ts';

export type FloatingKind = 'float' | 'double';

export function parseFloating(kind: FloatingKind, text: string): number | undefined {
  const trimmed = text.trim();
  if (/^[+-]?(NaN|Infinity)$/.test(trimmed)) return Number(trimmed);
  const digits = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[fd]?$/i.exec(trimmed)?.[1];
  if (digits === undefined) return undefined;
  return kind === 'double' ? Number(digits) : nearestFloat(digits);
}

/** Rounding by way of a double goes wrong only where that double lies halfway between two floats. */
export function nearestFloat(digits: string): number {
  const double = Number(digits);
  const float = Math.fround(double);
  const other = 2 * double - float;
  if (float === double || !Number.isFinite(other) || Math.fround(other) !== other) return float;
  const [exact, halfway] = [parseDecimal(digits), parseDecimal(double.toExponential(100))];
  const side = exact && halfway ? compareDecimals(exact, halfway) : 0;
  return side === 0 ? float : side > 0 ? Math.max(float, other) : Math.min(float, other);
}

/** As Java prints it: `1.0`, `1.0E10`. */
export function formatFloating(kind: FloatingKind, value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const [mantissa = '', power] = significantDigits(kind, Math.abs(value)).split('e');
  const digits = mantissa.replace('.', '').replace(/(?<=.)0+$/, '');
  const exponent = Number(power);
  if (exponent < -3 || exponent >= 7) return `${sign}${digits[0]}.${digits.slice(1) || '0'}E${exponent}`;
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  return `${sign}${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
}

function significantDigits(kind: FloatingKind, value: number): string {
  if (Number.isInteger(value) && value > 0 && value < 2 ** 63) {
    // Java 11 and 17 print a whole number exactly, but for the digits below a quarter of its last bit.
    const whole = BigInt(value);
    const spareBits = whole.toString(2).length - (kind === 'float' ? 26 : 55);
    const dropped = Math.max(0, Math.floor(spareBits * Math.log10(2)));
    return value.toExponential(whole.toString().length - 1 - dropped);
  }
  for (let fractionDigits = 1; kind === 'float' && fractionDigits < 9; fractionDigits++) {
    const text = roundHalfEven(value, fractionDigits);
    if (Math.fround(Number(text)) === value) return text;
  }
  return value === Number.MIN_VALUE ? '4.9e-324' : value.toExponential();
}

function roundHalfEven(value: number, fractionDigits: number): string {
  const longer = value.toExponential(fractionDigits + 1);
  const isEvenTie = Number(longer) === value && /[02468]5e/.test(longer);
  return isEvenTie ? longer.replace('5e', 'e') : value.toExponential(fractionDigits);
}

/** The decimal that the value prints as; undefined for NaN and the infinities. */
export function floatingToDecimal(kind: FloatingKind, value: number): Decimal | undefined {
  return parseDecimal(formatFloating(kind, value));
}

/** Whether a double prints back as the same number. */
export function survivesAsDouble(text: string): boolean {
  const written = parseDecimal(text);
  const printed = floatingToDecimal('double', Number(text));
  return written === undefined || (printed !== undefined && compareDecimals(written, printed) === 0);
}
