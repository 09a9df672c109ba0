import type { CqlType } from '../types.ts';
import { subtypes } from './shapes.ts';

/** Equal but for being frozen. */
export function sameType(a: CqlType, b: CqlType): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === 'udt' && b.kind === 'udt') return a.keyspace === b.keyspace && a.name === b.name;
  if (a.kind === 'custom' && b.kind === 'custom') return a.className === b.className;
  if (a.kind === 'vector' && b.kind === 'vector' && a.dimension !== b.dimension) return false;
  return subtypes(a).length === subtypes(b).length && everySubtype(a, b, sameType);
}

function everySubtype(target: CqlType, source: CqlType, test: (a: CqlType, b: CqlType) => boolean): boolean {
  const targets = subtypes(target);
  return subtypes(source).every((type, i) => targets[i] !== undefined && test(targets[i], type));
}

const ALSO_READS: Partial<Record<CqlType['kind'], readonly CqlType['kind'][]>> = {
  text: ['ascii'],
  bigint: ['timestamp'],
  timestamp: ['bigint'],
  varint: ['int', 'bigint', 'timestamp'],
  date: ['int'],
  time: ['bigint'],
  uuid: ['timeuuid'],
};

/** Whether bytes written as `source` can be read as `target`. */
export function isValueCompatible(target: CqlType, source: CqlType): boolean {
  if (target.kind === 'blob' || sameType(target, source)) return true;
  if (target.kind === 'list' && source.kind === 'list')
    return isValueCompatible(target.element, source.element);
  if (target.kind === 'set' && source.kind === 'set') return sortsAlike(target.element, source.element);
  if (target.kind === 'map' && source.kind === 'map') {
    return sortsAlike(target.key, source.key) && isValueCompatible(target.value, source.value);
  }
  if (target.kind === 'tuple' && (source.kind === 'tuple' || source.kind === 'udt')) {
    return everySubtype(target, source, isValueCompatible);
  }
  return ALSO_READS[target.kind]?.includes(source.kind) ?? false;
}

function sortsAlike(target: CqlType, source: CqlType): boolean {
  if (source.kind === 'ascii' && target.kind === 'text') return true;
  if (target.kind === 'blob' && (source.kind === 'ascii' || source.kind === 'text')) return true;
  return sameType(target, source);
}
