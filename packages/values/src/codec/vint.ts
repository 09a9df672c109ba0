import { encodeInteger } from './natives.ts';

// Cassandra's variable-length integer: the first byte's leading ones count the bytes that follow.

export function encodeVint(value: bigint): Buffer {
  const size = Math.min(9, Math.ceil(value.toString(2).length / 7));
  const bytes = encodeInteger(value, size);
  bytes.writeUInt8((bytes.readUInt8(0) | (0xff00 >> (size - 1))) & 0xff);
  return bytes;
}

/** Undefined where the bytes end too soon. */
export function readVint(bytes: Buffer, offset: number): { value: bigint; end: number } | undefined {
  const first = bytes[offset];
  if (first === undefined) return undefined;
  const following = Math.clz32(~(first << 24));
  const end = offset + 1 + following;
  if (end > bytes.length) return undefined;
  let value = BigInt(first & (0xff >> following));
  for (let i = offset + 1; i < end; i++) value = (value << 8n) | BigInt(bytes.readUInt8(i));
  return { value, end };
}
