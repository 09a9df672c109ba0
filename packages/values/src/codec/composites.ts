import { ValueError } from '../errors.ts';
import { fixedLength } from '../type/shapes.ts';
import type { CqlType, Value } from '../types.ts';
import { encodeVint, readVint } from './vint.ts';

export type MapEntry = readonly [key: Buffer, value: Buffer];

function packSized(values: readonly Value[], start: number): Buffer {
  let size = start;
  for (const value of values) size += 4 + (value?.length ?? 0);
  const bytes = Buffer.allocUnsafe(size);
  let offset = start;
  for (const value of values) {
    offset = bytes.writeInt32BE(value?.length ?? -1, offset);
    if (value) offset += value.copy(bytes, offset);
  }
  return bytes;
}

function packCounted(values: readonly Value[], count: number): Buffer {
  const bytes = packSized(values, 4);
  bytes.writeInt32BE(count);
  return bytes;
}

/** Keys and values take turns in a map. `visit` sees each before the next is read. */
export function unpackCounted(
  bytes: Buffer,
  kind: 'list' | 'set' | 'map',
  visit?: (value: Buffer, index: number) => void,
): Buffer[] {
  const tooShort = (): ValueError => new ValueError(`Not enough bytes to read a ${kind}`);
  if (bytes.length < 4) throw tooShort();
  const count = bytes.readInt32BE(0) * (kind === 'map' ? 2 : 1);
  if (count < 0) throw new ValueError(`The data cannot be deserialized as a ${kind}`);
  const values: Buffer[] = [];
  let offset = 4;
  while (values.length < count) {
    if (offset + 4 > bytes.length) throw tooShort();
    const size = bytes.readInt32BE(offset);
    if (size < 0) throw new ValueError('Null value read when not allowed');
    offset += 4 + size;
    if (offset > bytes.length) throw tooShort();
    const value = bytes.subarray(offset - size, offset);
    visit?.(value, values.length);
    values.push(value);
  }
  if (offset < bytes.length) throw new ValueError(`Unexpected extraneous bytes after ${kind} value`);
  return values;
}

/** Lists and sets. None of the pack functions sorts. */
export function packElements(elements: readonly Value[]): Buffer {
  return packCounted(elements, elements.length);
}

export function unpackElements(bytes: Buffer): Buffer[] {
  return unpackCounted(bytes, 'list');
}

/** No stored collection holds a null, but a selected one can: `ttl(list)`, `[a, b]`. */
export function unpackNullableElements(bytes: Buffer): Value[] {
  return unpackFields(bytes.subarray(4));
}

export function packEntries(entries: readonly MapEntry[]): Buffer {
  return packCounted(entries.flat(), entries.length);
}

export function unpackEntries(bytes: Buffer): MapEntry[] {
  const values = unpackCounted(bytes, 'map');
  return values.flatMap((value, i): MapEntry[] => {
    const key = i % 2 === 1 ? values[i - 1] : undefined;
    return key ? [[key, value]] : [];
  });
}

/** Tuples and UDTs. Trailing fields may be absent. */
export function packFields(fields: readonly Value[]): Buffer {
  return packSized(fields, 0);
}

/** `visit` sees each field, and whether more bytes follow it, before the next is read. */
export function unpackFields(
  bytes: Buffer,
  visit?: (field: Value, index: number, hasMore: boolean) => void,
): Value[] {
  const fields: Value[] = [];
  let offset = 0;
  while (offset < bytes.length) {
    if (offset + 4 > bytes.length)
      throw new ValueError(`Not enough bytes to read size of ${fields.length}th component`);
    const size = bytes.readInt32BE(offset);
    offset += 4 + Math.max(size, 0);
    if (offset > bytes.length) throw new ValueError(`Not enough bytes to read ${fields.length}th component`);
    const field = size < 0 ? null : bytes.subarray(offset - size, offset);
    visit?.(field, fields.length, offset < bytes.length);
    fields.push(field);
  }
  return fields;
}

export function packVector(element: CqlType, elements: readonly Buffer[]): Buffer {
  if (fixedLength(element) !== undefined) return Buffer.concat(elements);
  return Buffer.concat(elements.flatMap((bytes) => [encodeVint(BigInt(bytes.length)), bytes]));
}

export function unpackVector(element: CqlType, bytes: Buffer): Buffer[] {
  const { elements, end } = readVector(element, bytes, Number.POSITIVE_INFINITY);
  if (end < bytes.length) throw new ValueError('Not enough bytes to read a vector');
  return elements;
}

/** Reads whole elements, `limit` at most, and says where it stopped. */
export function readVector(
  element: CqlType,
  bytes: Buffer,
  limit: number,
): { elements: Buffer[]; end: number } {
  const fixed = fixedLength(element);
  const elements: Buffer[] = [];
  let end = 0;
  while (elements.length < limit && end < bytes.length) {
    const size = fixed === undefined ? readVint(bytes, end) : { value: fixed, end };
    if (!size || size.end + Number(size.value) > bytes.length) break;
    end = size.end + Number(size.value);
    elements.push(bytes.subarray(size.end, end));
  }
  return { elements, end };
}
