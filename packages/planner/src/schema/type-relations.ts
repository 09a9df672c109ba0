import type { CqlType } from '@cql-explain/values';
import {
  fixedLength,
  freeze,
  isCollection,
  isMultiCell,
  isValueCompatible,
  subtypes,
} from '@cql-explain/values/internal';
import type { UserType } from './model.ts';

export function usesUserType(type: CqlType, name: string): boolean {
  return (
    (type.kind === 'udt' && type.name === name) || subtypes(type).some((inner) => usesUserType(inner, name))
  );
}

function mapSubtypes(type: CqlType, change: (inner: CqlType) => CqlType): CqlType {
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'vector':
      return { ...type, element: change(type.element) };
    case 'map':
      return { ...type, key: change(type.key), value: change(type.value) };
    case 'tuple':
      return { ...type, elements: type.elements.map(change) };
    case 'udt':
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: change(field.type) })) };
    default:
      return type;
  }
}

/** Puts a user type's new definition wherever the type holds the old one. */
export function withUserType(type: CqlType, altered: UserType): CqlType {
  if (type.kind === 'udt' && type.name === altered.name) return type.frozen ? freeze(altered) : altered;
  return mapSubtypes(type, (inner) => withUserType(inner, altered));
}

export function userTypesAsTuples(type: CqlType): CqlType {
  if (type.kind !== 'udt') return mapSubtypes(type, userTypesAsTuples);
  return { kind: 'tuple', elements: type.fields.map((field) => freeze(userTypesAsTuples(field.type))) };
}

/** Whether values of `old` read as `next` and keep their order. */
export function keepsOrder(next: CqlType, old: CqlType): boolean {
  if (next.kind === 'blob' && old.kind === 'text') return true;
  if ((next.kind === 'blob' || next.kind === 'text') && old.kind === 'ascii') return true;
  if (next.kind === 'custom') return old.kind === 'custom' && next.className === old.className;
  if (next.kind === 'vector' && old.kind === 'vector' && next.dimension !== old.dimension) return false;
  const family = (type: CqlType): string => (type.kind === 'udt' ? 'tuple' : type.kind);
  if (family(next) !== family(old) || isMultiCell(next) !== isMultiCell(old)) return false;
  return everyPair(next, old, keepsOrder);
}

function everyPair(next: CqlType, old: CqlType, fits: (next: CqlType, old: CqlType) => boolean): boolean {
  const inner = subtypes(next);
  return subtypes(old).every((before, at) => inner[at] !== undefined && fits(inner[at], before));
}

/** Whether a column of type `next` can take the name of a dropped one, whose cells may be on disk. */
export function canReplaceDropped(next: CqlType, old: CqlType): boolean {
  if (isMultiCell(next) !== isMultiCell(old)) return false;
  if (next.kind === 'list' && old.kind === 'list') return canReplaceDropped(next.element, old.element);
  if (next.kind === 'map' && old.kind === 'map') {
    return keepsOrder(next.key, old.key) && canReplaceDropped(next.value, old.value);
  }
  if (next.kind === 'set') return keepsOrder(next, old);
  if (isCollection(next) || isCollection(old) || next.kind === 'udt') return false;
  return isValueCompatible(next, old) && fixedLength(next) === fixedLength(old);
}
