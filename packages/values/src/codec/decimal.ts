import { FunctionFailure } from '../errors.ts';
import { decodeInteger, encodeInt, encodeInteger } from './natives.ts';

/** `unscaled × 10^-scale`. The scale is part of the value: 1.0 and 1.00 differ in their bytes. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** A short literal such as 1e999999999 could otherwise ask for a number of any length. */
const MAX_DIGITS = 100_000;

export function encodeDecimal({ unscaled, scale }: Decimal): Buffer {
  if (scale !== (scale | 0)) throw new FunctionFailure(scale > 0 ? 'Underflow' : 'Overflow');
  return Buffer.concat([encodeInt(scale), encodeInteger(unscaled)]);
}

export function decodeDecimal(bytes: Buffer): Decimal {
  return { scale: bytes.readInt32BE(0), unscaled: decodeInteger(bytes.subarray(4)) };
}

export function parseDecimal(text: string): Decimal | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const scale = fraction.length - Number(exponent);
  return scale === (scale | 0) ? { unscaled: BigInt(`${sign}${whole}${fraction}`), scale } : undefined;
}

export function formatDecimal({ unscaled, scale }: Decimal): string {
  const sign = unscaled < 0n ? '-' : '';
  const digits = absolute(unscaled).toString();
  const exponent = digits.length - 1 - scale;
  if (scale === 0) return sign + digits;
  if (scale > 0 && exponent >= -6) {
    const padded = digits.padStart(scale + 1, '0');
    return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
  }
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : '';
  return `${sign}${digits[0]}${fraction}E${exponent < 0 ? '' : '+'}${exponent}`;
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function precision(value: Decimal): number {
  return absolute(value.unscaled).toString().length;
}

export function powerOfTen(exponent: number): bigint {
  if (exponent > MAX_DIGITS)
    throw new FunctionFailure(`A decimal result may have ${MAX_DIGITS} digits at most`);
  return 10n ** BigInt(exponent);
}

/** Both unscaled values at the larger of the two scales. */
export function align(a: Decimal, b: Decimal): { left: bigint; right: bigint; scale: number } {
  const scale = Math.max(a.scale, b.scale);
  return {
    left: a.unscaled * powerOfTen(scale - a.scale),
    right: b.unscaled * powerOfTen(scale - b.scale),
    scale,
  };
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.scale === b.scale || a.unscaled * b.unscaled <= 0n) return Math.sign(Number(a.unscaled - b.unscaled));
  const magnitude = precision(a) - a.scale - (precision(b) - b.scale);
  if (magnitude !== 0) return a.unscaled < 0n ? -magnitude : magnitude;
  // Of one magnitude, so the gap in scale is no longer than the digits that are already here.
  const gap = 10n ** BigInt(Math.abs(a.scale - b.scale));
  return Math.sign(Number(a.scale < b.scale ? a.unscaled * gap - b.unscaled : a.unscaled - b.unscaled * gap));
}
