import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StreamSet } from './stream-set.ts';

const streams = fc.oneof(
  fc.constantFrom(-0x8000, -32, -1, 0, 31, 32, 255, 256, 511, 512, 0x7fff),
  fc.integer({ min: -0x8000, max: 0x7fff }),
);

test('it behaves as a Set does, for every stream id', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom('add', 'delete'), streams), { maxLength: 60 }), (steps) => {
      const [bits, set] = [new StreamSet(), new Set<number>()];
      for (const [step, stream] of steps) {
        expect(bits.has(stream)).toBe(set.has(stream));
        bits[step](stream);
        set[step](stream);
      }
      expect([bits.size, new Set(bits)]).toEqual([set.size, set]);
    }),
    { seed: 1, numRuns: 200 },
  );
});
