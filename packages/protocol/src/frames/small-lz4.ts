/** Up to this size, a call into the library costs more than decoding the block here. */
export const SMALL_LZ4_BYTES = 2048;

const MIN_MATCH = 4;
const MORE = 15;

/** Decodes an LZ4 block of exactly `length` bytes. Undefined for any other, so that the library can say why. */
export function decodeSmallLz4(block: Buffer, length: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(length);
  let from = 0;
  let to = 0;
  while (from < block.length) {
    const token = block[from++] ?? 0;
    let literals = token >> 4;
    for (let part = literals === MORE ? 255 : 0; part === 255; literals += part) part = block[from++] ?? 0;
    if (from + literals > block.length || to + literals > length) return undefined;
    while (literals-- > 0) bytes[to++] = block[from++] ?? 0;
    // The last sequence has no match.
    if (from === block.length) return to === length ? bytes : undefined;

    const distance = (block[from++] ?? 0) | ((block[from++] ?? 0) << 8);
    let match = token & MORE;
    for (let part = match === MORE ? 255 : 0; part === 255; match += part) part = block[from++] ?? 0;
    const end = to + match + MIN_MATCH;
    if (distance === 0 || distance > to || end > length) return undefined;
    for (; to < end; to++) bytes[to] = bytes[to - distance] ?? 0;
  }
  return undefined;
}
