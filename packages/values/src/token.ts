import { ValueError } from './errors.ts';

export const MIN_TOKEN: bigint = -(2n ** 63n);
export const MAX_TOKEN: bigint = 2n ** 63n - 1n;

const MAX_COMPONENT_BYTES = 0xffff;

/** A key of several columns is, for each: a 2-byte length, the value, and a zero byte. */
export function packPartitionKey(components: readonly Buffer[]): Buffer {
  if (components.length === 1 && components[0]) return components[0];
  const key = Buffer.allocUnsafe(components.reduce((size, component) => size + component.length + 3, 0));
  let offset = 0;
  for (const component of components) {
    if (component.length > MAX_COMPONENT_BYTES) {
      throw new ValueError(
        `Key length of ${component.length} is longer than maximum of ${MAX_COMPONENT_BYTES}`,
      );
    }
    offset = key.writeUInt16BE(component.length, offset);
    offset = key.writeUInt8(0, offset + component.copy(key, offset));
  }
  return key;
}

// V8 compiles arithmetic inside BigInt.asUintN(64, …) to machine words, so every step is wrapped in it.
const C1 = 0x87c37b91114253d5n;
const C2 = 0x4cf5ad432745937fn;

// The 16 bytes being mixed, as two words.
const block = new DataView(new ArrayBuffer(16));

/** The first half of MurmurHash3 x64 128, with Cassandra's deviation: the last bytes are signed. */
export function murmur3Token(key: Buffer): bigint {
  const { length } = key;
  if (length === 0) return MIN_TOKEN;
  let h1 = 0n;
  let h2 = 0n;
  let offset = 0;
  for (; offset + 16 <= length; offset += 16) {
    for (let i = 0; i < 16; i += 4) block.setInt32(i, key.readInt32BE(offset + i));
    h1 = BigInt.asUintN(64, h1 ^ scrambleFirst());
    h1 = BigInt.asUintN(64, (((h1 << 27n) | (h1 >> 37n)) + h2) * 5n + 0x52dce729n);
    h2 = BigInt.asUintN(64, h2 ^ scrambleSecond());
    h2 = BigInt.asUintN(64, (((h2 << 31n) | (h2 >> 33n)) + h1) * 5n + 0x38495ab5n);
  }
  loadTail(key, offset);
  const size = BigInt(length);
  h2 = BigInt.asUintN(64, h2 ^ scrambleSecond() ^ size);
  h1 = BigInt.asUintN(64, (h1 ^ scrambleFirst() ^ size) + h2);
  const token = BigInt.asIntN(64, avalanche(h1) + avalanche(BigInt.asUintN(64, h1 + h2)));
  return token === MIN_TOKEN ? MAX_TOKEN : token;
}

/** Extending a byte's sign flips every higher byte of its word. */
function loadTail(key: Buffer, offset: number): void {
  let flip = 0;
  for (let i = 0; i < 16; i++) {
    if (i === 8) flip = 0;
    const byte = offset + i < key.length ? (key[offset + i] ?? 0) : 0;
    block.setUint8(i, byte ^ flip);
    if (byte > 127) flip ^= 0xff;
  }
}

function scrambleFirst(): bigint {
  const k = BigInt.asUintN(64, block.getBigUint64(0, true) * C1);
  return BigInt.asUintN(64, ((k << 31n) | (k >> 33n)) * C2);
}

function scrambleSecond(): bigint {
  const k = BigInt.asUintN(64, block.getBigUint64(8, true) * C2);
  return BigInt.asUintN(64, ((k << 33n) | (k >> 31n)) * C1);
}

function avalanche(word: bigint): bigint {
  const a = BigInt.asUintN(64, word);
  const b = BigInt.asUintN(64, (a ^ (a >> 33n)) * 0xff51afd7ed558ccdn);
  const c = BigInt.asUintN(64, (b ^ (b >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return BigInt.asUintN(64, c ^ (c >> 33n));
}
