import type { CqlType, NativeTypeName } from '../types.ts';

type CollectionType = Extract<CqlType, { kind: 'list' | 'set' | 'map' }>;

export const NATIVE: Readonly<Record<NativeTypeName, CqlType>> = {
  ascii: { kind: 'ascii' },
  bigint: { kind: 'bigint' },
  blob: { kind: 'blob' },
  boolean: { kind: 'boolean' },
  counter: { kind: 'counter' },
  date: { kind: 'date' },
  decimal: { kind: 'decimal' },
  double: { kind: 'double' },
  duration: { kind: 'duration' },
  float: { kind: 'float' },
  inet: { kind: 'inet' },
  int: { kind: 'int' },
  smallint: { kind: 'smallint' },
  text: { kind: 'text' },
  time: { kind: 'time' },
  timestamp: { kind: 'timestamp' },
  timeuuid: { kind: 'timeuuid' },
  tinyint: { kind: 'tinyint' },
  uuid: { kind: 'uuid' },
  varint: { kind: 'varint' },
};

export function isNativeTypeName(name: string): name is NativeTypeName {
  return Object.hasOwn(NATIVE, name);
}

export function listOf(element: CqlType, frozen = false): CqlType {
  return { kind: 'list', element, frozen };
}

export function setOf(element: CqlType, frozen = false): CqlType {
  return { kind: 'set', element, frozen };
}

export function mapOf(key: CqlType, value: CqlType, frozen = false): CqlType {
  return { kind: 'map', key, value, frozen };
}

export function isCollection(type: CqlType): type is CollectionType {
  return type.kind === 'list' || type.kind === 'set' || type.kind === 'map';
}

/** A collection or UDT that is not frozen. */
export function isMultiCell(type: CqlType): boolean {
  return 'frozen' in type && !type.frozen;
}

/** Freezes the type and all that it holds. */
export function freeze(type: CqlType): CqlType {
  switch (type.kind) {
    case 'list':
    case 'set':
      return { ...type, element: freeze(type.element), frozen: true };
    case 'map':
      return mapOf(freeze(type.key), freeze(type.value), true);
    case 'tuple':
      return { ...type, elements: type.elements.map(freeze) };
    case 'udt':
      return { ...type, fields: type.fields.map((f) => ({ ...f, type: freeze(f.type) })), frozen: true };
    case 'vector':
      return { ...type, element: freeze(type.element) };
    default:
      return type;
  }
}

export function unfreeze(type: CqlType): CqlType {
  return 'frozen' in type ? { ...type, frozen: false } : type;
}

export function subtypes(type: CqlType): readonly CqlType[] {
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'vector':
      return [type.element];
    case 'map':
      return [type.key, type.value];
    case 'tuple':
      return type.elements;
    case 'udt':
      return type.fields.map((field) => field.type);
    default:
      return [];
  }
}

/** Like Cassandra, does not look inside a vector. */
export function referencesDuration(type: CqlType): boolean {
  return type.kind === 'duration' || (type.kind !== 'vector' && subtypes(type).some(referencesDuration));
}

// tinyint, smallint, date and time have one size too, but Cassandra stores a length with them.
const FIXED_LENGTHS: Partial<Record<CqlType['kind'], number>> = {
  boolean: 1,
  int: 4,
  float: 4,
  bigint: 8,
  double: 8,
  timestamp: 8,
  uuid: 16,
  timeuuid: 16,
};

/** The size that storage and vectors write with no length before it. */
export function fixedLength(type: CqlType): number | undefined {
  if (type.kind !== 'vector') return FIXED_LENGTHS[type.kind];
  const element = fixedLength(type.element);
  return element === undefined ? undefined : element * type.dimension;
}

/** Whether zero bytes are a value of the type. For most natives, functions read them as null. */
export function isEmptyMeaningful(type: CqlType): boolean {
  return ['ascii', 'text', 'blob', 'custom', 'tuple', 'udt'].includes(type.kind);
}
