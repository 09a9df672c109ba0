import fc from 'fast-check';

export const edits = fc.array(
  fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255))),
  { minLength: 1, maxLength: 4 },
);

export function damage(bytes: Buffer, changes: [number, number][]) {
  const copy = Buffer.from(bytes);
  for (const [place, byte] of changes) copy[place % copy.length] = byte;
  return copy;
}
