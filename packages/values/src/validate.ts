import { isUtf8 } from 'node:buffer';
import {
  type MapEntry,
  packElements,
  packEntries,
  packFields,
  readVector,
  unpackCounted,
  unpackElements,
  unpackEntries,
  unpackFields,
} from './codec/composites.ts';
import { decodeDuration } from './codec/duration.ts';
import { uuidVersion } from './codec/natives.ts';
import { sortDistinct, sortEntries } from './compare.ts';
import { ValueError } from './errors.ts';
import { typeToCql } from './type/cql-name.ts';
import { subtypes } from './type/shapes.ts';
import type { CqlType } from './types.ts';

const SIZES: Partial<Record<CqlType['kind'], readonly [allowed: readonly number[], message: string]>> = {
  boolean: [[0, 1], 'Expected 1 or 0 byte value'],
  tinyint: [[1], 'Expected 1 byte for a tinyint'],
  smallint: [[2], 'Expected 2 bytes for a smallint'],
  int: [[0, 4], 'Expected 4 or 0 byte int'],
  bigint: [[0, 8], 'Expected 8 or 0 byte long'],
  counter: [[0, 8], 'Expected 8 or 0 byte long'],
  float: [[0, 4], 'Expected 4 or 0 byte value for a float'],
  double: [[0, 8], 'Expected 8 or 0 byte value for a double'],
  date: [[4], 'Expected 4 byte long for date'],
  time: [[8], 'Expected 8 byte long for time'],
  timestamp: [[0, 8], 'Expected 8 or 0 byte long for date'],
  uuid: [[0, 16], 'UUID should be 16 or 0 bytes'],
  timeuuid: [[0, 16], 'UUID should be 16 or 0 bytes'],
};

export function validateValue(type: CqlType, bytes: Buffer): void {
  const { length } = bytes;
  const sizes = SIZES[type.kind];
  if (sizes && !sizes[0].includes(length)) throw new ValueError(`${sizes[1]} (${length})`);
  switch (type.kind) {
    case 'ascii': {
      const index = bytes.findIndex((byte) => byte > 127);
      if (index >= 0) throw new ValueError(`Invalid byte for ascii: ${bytes.readInt8(index)}`);
      return;
    }
    case 'text':
      if (!isUtf8(bytes)) throw new ValueError("String didn't validate.");
      return;
    case 'decimal':
      if (length > 0 && length < 4) throw new ValueError(`Expected 0 or at least 4 bytes (${length})`);
      return;
    case 'timeuuid':
      if (length > 0 && uuidVersion(bytes) !== 1) throw new ValueError('Invalid version for TimeUUID type.');
      return;
    case 'inet':
      if (length === 0 || length === 4 || length === 16) return;
      throw new ValueError(`Expected 4 or 16 byte inetaddress; got ${bytes.toString('hex')}`);
    case 'duration':
      decodeDuration(bytes);
      return;
    case 'list':
    case 'set':
      unpackCounted(bytes, type.kind, (element) => validateValue(type.element, element));
      return;
    case 'map':
      unpackCounted(bytes, 'map', (value, i) => validateValue(i % 2 === 0 ? type.key : type.value, value));
      return;
    case 'tuple':
    case 'udt':
      validateFields(type, bytes);
      return;
    case 'vector':
      validateVector(type, bytes);
      return;
    default:
      return;
  }
}

function validateFields(type: CqlType, bytes: Buffer): void {
  const types = subtypes(type);
  unpackFields(bytes, (field, i, hasMore) => {
    if (field && types[i]) validateValue(types[i], field);
    if (hasMore && i + 1 >= types.length) {
      throw new ValueError(
        `Invalid remaining data after end of ${type.kind === 'udt' ? 'UDT' : 'tuple'} value`,
      );
    }
  });
}

function validateVector(type: Extract<CqlType, { kind: 'vector' }>, bytes: Buffer): void {
  if (bytes.length === 0) throw new ValueError('Invalid empty vector value');
  const { elements, end } = readVector(type.element, bytes, type.dimension);
  for (const element of elements) validateValue(type.element, element);
  if (elements.length < type.dimension) throw new ValueError(`Not enough bytes to read a ${typeToCql(type)}`);

  if (end < bytes.length) {
    throw new ValueError(`Unexpected ${bytes.length - end} extraneous bytes after ${typeToCql(type)} value`);
  }
}

/** Validates, and sorts and deduplicates sets and maps. Those inside a tuple or UDT stay as they came. */
export function normalizeValue(type: CqlType, bytes: Buffer): Buffer {
  validateValue(type, bytes);
  return sorted(type, bytes);
}

function sorted(type: CqlType, bytes: Buffer): Buffer {
  if (type.kind === 'map') {
    const entries = unpackEntries(bytes).map(
      ([k, v]): MapEntry => [sorted(type.key, k), sorted(type.value, v)],
    );
    return packEntries(sortEntries(type.key, entries));
  }
  if (type.kind === 'udt') return packFields(unpackFields(bytes));
  if (type.kind !== 'list' && type.kind !== 'set') return bytes;
  const elements = unpackElements(bytes).map((element) => sorted(type.element, element));
  return packElements(type.kind === 'set' ? sortDistinct(type.element, elements) : elements);
}
