// The engine wants cells as bytes, and the driver hands out only what it has decoded.
import type { CqlType, Value } from '@cql-explain/values';
import {
  type MapEntry,
  packElements,
  packEntries,
  packFields,
  sortEntries,
} from '@cql-explain/values/internal';
import type { types } from 'cassandra-driver';
import type { Encode } from '../driver.ts';
import { toDriverType } from './driver-types.ts';

/** The application's own class, where it has set `encoding.map` or `encoding.set`. */
interface Collection {
  forEach(visit: (value: unknown, key: unknown) => void): void;
}

export interface Restorer {
  readonly encode: Encode;
  /** Told when decoding has lost part of a value, so that the bytes are only a stand-in. */
  readonly onLoss: () => void;
}

const EMPTY = Buffer.alloc(0);

/** Composites are packed here, because the driver encodes an empty list as null and refuses keys that it made itself. */
export function cellBytes(value: unknown, type: CqlType, restorer: Restorer): Value {
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case 'list':
    case 'set': {
      const elements: Buffer[] = [];
      (value as Collection).forEach((element) => {
        elements.push(cellBytes(element, type.element, restorer) ?? EMPTY);
      });
      return packElements(elements);
    }
    case 'map':
      return packEntries(mapEntries(value, type.key, type.value, restorer));
    case 'tuple':
      return fieldBytes(
        type.elements.map((element, at) => [(value as types.Tuple).get(at), element]),
        restorer,
      );
    case 'udt':
      return fieldBytes(
        type.fields.map((field) => [Reflect.get(value, field.name), field.type]),
        restorer,
      );
    default:
      return scalarBytes(value, type, restorer);
  }
}

/** A value written before its type gained a field ends early. */
function fieldBytes(fields: readonly (readonly [unknown, CqlType])[], restorer: Restorer): Buffer {
  const stored = fields.slice(0, fields.findLastIndex(([value]) => value !== undefined) + 1);
  return packFields(stored.map(([value, type]) => cellBytes(value, type, restorer)));
}

function scalarBytes(value: unknown, type: CqlType, { encode, onLoss }: Restorer): Value {
  try {
    const bytes = encode(value, toDriverType(type));
    return bytes === 'unset' ? null : bytes;
  } catch {
    // Such as a timestamp that no Date can hold.
    onLoss();
    return type.kind === 'timestamp' ? Buffer.alloc(8) : null;
  }
}

function mapEntries(map: object, keyType: CqlType, valueType: CqlType, restorer: Restorer): MapEntry[] {
  const entries: MapEntry[] = [];
  function add(key: Value, value: unknown): void {
    entries.push([key ?? EMPTY, cellBytes(value, valueType, restorer) ?? EMPTY]);
  }
  if (Object.getPrototypeOf(map) !== Object.prototype && typeof Reflect.get(map, 'forEach') === 'function') {
    (map as Collection).forEach((value, key) => {
      add(cellBytes(key, keyType, restorer), value);
    });
    return entries;
  }
  for (const [key, value] of Object.entries(map)) add(keyBytes(key, keyType, restorer), value);
  // An object lists keys that look like indexes first.
  return sortEntries(keyType, entries);
}

/** By default the driver decodes a map as an object, which turns each key into a string. */
function keyBytes(key: string, type: CqlType, restorer: Restorer): Value {
  switch (type.kind) {
    case 'boolean':
      return scalarBytes(key === 'true', type, restorer);
    case 'float':
    case 'double':
      return scalarBytes(Number(key), type, restorer);
    case 'blob':
      if (key.includes('\ufffd')) restorer.onLoss();
      return Buffer.from(key);
    case 'timestamp':
      // A Date's string has no milliseconds.
      restorer.onLoss();
      return scalarBytes(key, type, restorer);
    case 'list':
    case 'set':
    case 'map':
    case 'tuple':
    case 'udt':
    case 'vector':
      restorer.onLoss();
      return null;
    default:
      return scalarBytes(key, type, restorer);
  }
}
