import fc from 'fast-check';
import * as lz4 from 'lz4-napi';
import { expect, test } from 'vitest';
import { compressLz4Block } from './compression.ts';
import { decodeSmallLz4 } from './small-lz4.ts';

/** Runs that are long enough for the extended lengths, both of literals and of matches. */
const texts = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), fc.nat(5), fc.nat(300)), {
    minLength: 1,
    maxLength: 4,
  })
  .map((runs) =>
    Buffer.concat(
      runs.flatMap(([bytes, times, zeros]) => [...Array(times + 1).fill(bytes), Buffer.alloc(zeros)]),
    ),
  );

function byLibrary(block: Buffer, length: number): Buffer | undefined {
  const prefix = Buffer.alloc(4);
  prefix.writeUInt32LE(length);
  try {
    return lz4.uncompressSync(Buffer.concat([prefix, block]));
  } catch {
    return undefined;
  }
}

test('it decodes what the library encodes, at that length only', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const block = compressLz4Block(text);
      expect(decodeSmallLz4(block, text.length)?.equals(text)).toBe(true);
      for (const off of [-1, 1]) expect(decodeSmallLz4(block, text.length + off)).toBeUndefined();
    }),
    { seed: 1 },
  );
});

test('a damaged block is refused, or read as the library reads it', () => {
  fc.assert(
    fc.property(texts, fc.nat(), fc.nat(255), fc.nat(3), (text, at, byte, cut) => {
      const whole = compressLz4Block(text);
      whole[at % whole.length] = byte;
      const block = whole.subarray(0, whole.length - cut);
      const decoded = decodeSmallLz4(block, text.length);
      if (decoded !== undefined) expect(byLibrary(block, text.length)?.equals(decoded)).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each(['1041000000', '1041020000'])('%s, which copies from outside the text, is refused', (hex) => {
  expect(decodeSmallLz4(Buffer.from(hex, 'hex'), 5)).toBeUndefined();
});
