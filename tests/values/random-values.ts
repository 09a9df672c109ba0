import type { CqlType } from '@cql-explain/values';
import {
  encodeBigint,
  encodeDouble,
  encodeFloat,
  encodeInt,
  encodeText,
  encodeTimeuuid,
  packElements,
  packEntries,
  packFields,
  packVector,
  parseValue,
  sortDistinct,
  sortEntries,
  subtypes,
} from '@cql-explain/values/internal';
import type { Random } from '../differential/random.ts';

const EDGE_BYTES = [0x00, 0x01, 0x7f, 0x80, 0xff];
const CHARACTERS = [
  'a',
  'B',
  'z',
  ' ',
  '0',
  "'",
  '"',
  '\\',
  '/',
  '\n',
  '\u001f',
  '\u007f',
  'é',
  '日',
  '\uffee',
  '😀',
];
const SPECIAL_FLOATS = [
  0,
  -0,
  0.5,
  -0.5,
  2.5,
  1e7,
  0.001,
  1e-4,
  Number.NaN,
  Number.POSITIVE_INFINITY,
  Number.NEGATIVE_INFINITY,
];

export function randomBytes(random: Random, low: number, high = low): Buffer {
  return Buffer.from(
    random.times(low, high, () => (random.chance(0.4) ? random.pick(EDGE_BYTES) : random.int(0, 255))),
  );
}

function digits(random: Random, most: number): string {
  return `${random.pick(['', '-'])}${random.times(1, most, () => random.int(0, 9)).join('')}`;
}

function floating(random: Random): number {
  return random.chance(0.25)
    ? random.pick(SPECIAL_FLOATS)
    : Number(`${digits(random, 6)}e${random.int(-9, 4)}`);
}

/** Between 1811 and 2128: Cassandra's month arithmetic turns Julian before 1582. */
function millis(random: Random): number {
  return random.int(-5e6, 5e6) * 1e6 + random.int(0, 999_999);
}

/** A valid value, with the edges of its type more likely than chance would have them. */
export function randomValue(random: Random, type: CqlType): Buffer {
  const some = (element: CqlType): Buffer[] => random.times(0, 3, () => randomValue(random, element));
  const integer = (size: number): Buffer =>
    random.chance(0.5) ? randomBytes(random, size) : encodeBigint(random.int(-20, 20)).subarray(8 - size);
  switch (type.kind) {
    case 'ascii':
    case 'text':
      return encodeText(
        random
          .times(0, 5, () => random.pick(CHARACTERS.slice(0, type.kind === 'ascii' ? 12 : undefined)))
          .join(''),
      );
    case 'blob':
    case 'custom':
      return randomBytes(random, 0, 8);
    case 'boolean':
      return Buffer.of(random.int(0, 1));
    case 'tinyint':
      return integer(1);
    case 'smallint':
      return integer(2);
    case 'int':
      return integer(4);
    case 'bigint':
    case 'counter':
      return integer(8);
    case 'varint':
      return parseValue(type, digits(random, random.pick([1, 2, 25])));
    case 'decimal':
      return parseValue(type, `${digits(random, random.pick([1, 3, 22]))}e${random.int(-9, 2)}`);
    case 'float':
      return encodeFloat(floating(random));
    case 'double':
      return encodeDouble(floating(random));
    case 'timestamp':
      return encodeBigint(millis(random));
    case 'date':
      return encodeInt(random.int(-40_000, 40_000) ^ 0x80000000);
    case 'time':
      return encodeBigint(random.int(0, 86_399) * 1e9 + random.pick([0, 5e8, random.int(0, 1e9 - 1)]));
    case 'duration':
      return parseValue(
        type,
        random.pick(['', '', '-']) +
          ['1y', '5mo', '3d', '7h', '90m', '250ms', '3ns']
            .filter((_, i) => random.chance(i === 6 ? 0.1 : 0.3))
            .join('')
            .replace(/^$/, '1d'),
      );
    case 'inet':
      return randomBytes(random, random.pick([4, 16]));
    case 'timeuuid':
      return encodeTimeuuid(
        BigInt(random.chance(0.4) ? 1e12 : millis(random)) * 1000n,
        randomBytes(random, 8),
        BigInt(random.int(0, 1) * 7777),
      );
    case 'uuid':
      return random.chance(0.5) ? randomValue(random, { kind: 'timeuuid' }) : randomBytes(random, 16);
    case 'list':
      return packElements(some(type.element));
    case 'set':
      return packElements(sortDistinct(type.element, some(type.element)));
    case 'map':
      return packEntries(
        sortEntries(
          type.key,
          some(type.key).map((key) => [key, randomValue(random, type.value)]),
        ),
      );
    case 'vector':
      return packVector(
        type.element,
        random.times(type.dimension, type.dimension, () => randomValue(random, type.element)),
      );
    case 'tuple':
    case 'udt':
      return packFields(
        subtypes(type).map((field) => (random.chance(0.2) ? null : randomValue(random, field))),
      );
  }
}

/** A valid value with bytes cut off, added or changed. */
export function damagedValue(random: Random, type: CqlType): Buffer {
  const bytes = Buffer.from(randomValue(random, type));
  if (random.chance(0.4)) return bytes.subarray(0, random.int(0, bytes.length));
  if (random.chance(0.5) || bytes.length === 0) return Buffer.concat([bytes, randomBytes(random, 1, 4)]);
  bytes[random.int(0, bytes.length - 1)] = random.pick(EDGE_BYTES);
  return bytes;
}
