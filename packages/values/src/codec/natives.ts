import { ValueError } from '../errors.ts';

export const EMPTY: Buffer = Buffer.alloc(0);

export function encodeText(text: string): Buffer {
  return Buffer.from(text, 'utf8');
}

export function decodeText(bytes: Buffer): string {
  return bytes.toString('utf8');
}

export function encodeInt(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function decodeInt(bytes: Buffer): number {
  return bytes.readInt32BE(0);
}

/** Wraps on overflow, as Cassandra's arithmetic does. */
export function encodeBigint(value: bigint | number): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64BE(BigInt.asIntN(64, BigInt(value)));
  return bytes;
}

export function decodeBigint(bytes: Buffer): bigint {
  return bytes.readBigInt64BE(0);
}

export function encodeBoolean(value: boolean): Buffer {
  return Buffer.of(value ? 1 : 0);
}

export function decodeBoolean(bytes: Buffer): boolean {
  return (bytes[0] ?? 0) !== 0;
}

export function encodeDouble(value: number): Buffer {
  // A computed NaN has whatever bits the processor gave it.
  if (Number.isNaN(value)) return Buffer.from('7ff8000000000000', 'hex');
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeDoubleBE(value);
  return bytes;
}

export function decodeDouble(bytes: Buffer): number {
  return bytes.readDoubleBE(0);
}

export function encodeFloat(value: number): Buffer {
  if (Number.isNaN(value)) return Buffer.from('7fc00000', 'hex');
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeFloatBE(value);
  return bytes;
}

export function decodeFloat(bytes: Buffer): number {
  return bytes.readFloatBE(0);
}

export function encodeTimestamp(millis: number): Buffer {
  return encodeBigint(Math.floor(millis));
}

/** `days` counts from 1970-01-01, which is stored as 2^31. */
export function encodeDate(days: number): Buffer {
  return encodeInt(days ^ 0x80000000);
}

export function decodeDate(bytes: Buffer): number {
  return decodeInt(bytes) ^ 0x80000000;
}

/** Two's complement in `size` bytes, wrapping on overflow; without a size, in as few as it takes. */
export function encodeInteger(value: bigint, size?: number): Buffer {
  const length = size ?? (((value < 0n ? ~value : value) * 2n).toString(16).length + 1) >> 1;
  return Buffer.from(
    BigInt.asUintN(length * 8, value)
      .toString(16)
      .padStart(length * 2, '0'),
    'hex',
  );
}

export function decodeInteger(bytes: Buffer): bigint {
  if (bytes.length === 0) return 0n;
  if (bytes.length <= 6) return BigInt(bytes.readIntBE(0, bytes.length));
  if (bytes.length === 8) return decodeBigint(bytes);
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
}

export const UUID_PATTERN: RegExp = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export function encodeUuid(text: string): Buffer {
  if (!UUID_PATTERN.test(text)) throw new ValueError(`Unable to make UUID from '${text}'`);
  return Buffer.from(text.replaceAll('-', ''), 'hex');
}

export function decodeUuid(bytes: Buffer): string {
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function uuidVersion(bytes: Buffer): number {
  return bytes.readUInt8(6) >> 4;
}

// A version 1 UUID counts ticks of 100 ns from 1582-10-15.
const TICKS_AT_UNIX_EPOCH = 122_192_928_000_000_000n;

/** `node` is the last 8 bytes. `extraTicks` adds steps of 100 ns. */
export function encodeTimeuuid(micros: bigint, node: Buffer, extraTicks = 0n): Buffer {
  const ticks = encodeBigint(micros * 10n + extraTicks + TICKS_AT_UNIX_EPOCH);
  const bytes = Buffer.concat([ticks.subarray(4), ticks.subarray(2, 4), ticks.subarray(0, 2), node], 16);
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x10, 6);
  return bytes;
}

export function timeuuidMicros(bytes: Buffer): bigint {
  const high = (bytes.readUInt16BE(6) & 0x0fff) * 0x10000 + bytes.readUInt16BE(4);
  return ((BigInt(high) << 32n) + BigInt(bytes.readUInt32BE(0))) / 10n - TICKS_AT_UNIX_EPOCH / 10n;
}
