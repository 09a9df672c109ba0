import type { CqlType, Value } from '@cql-explain/values';
import {
  decodeBoolean,
  toDisplayText,
  toLiteral,
  unpackEntries,
  unpackFields,
  unpackNullableElements,
  unpackVector,
} from '@cql-explain/values/internal';
import { inetText } from './cell-text.ts';

export type Data = null | boolean | number | string | readonly Data[] | { readonly [key: string]: Data };

/** A value for JSON, YAML or XML. What a double could not hold exactly is a string, whatever its size. */
export function cellData(type: CqlType, value: Value): Data {
  if (value === null) return null;
  if (type.kind === 'blob' || type.kind === 'custom') return `0x${value.toString('hex')}`;
  if (value.length === 0) return '';
  switch (type.kind) {
    case 'boolean':
      return decodeBoolean(value);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'float':
    case 'double': {
      const text = toDisplayText(type, value);
      return Number.isFinite(Number(text)) ? Number(text) : text;
    }
    case 'inet':
      return inetText(value);
    case 'duration':
    case 'timestamp':
      return toLiteral(type, value).replaceAll("'", '');
    case 'list':
    case 'set':
      return unpackNullableElements(value).map((element) => cellData(type.element, element));
    case 'vector':
      return unpackVector(type.element, value).map((element) => cellData(type.element, element));
    case 'map':
      return Object.fromEntries(
        unpackEntries(value).map(([key, entry]) => [keyText(type.key, key), cellData(type.value, entry)]),
      );
    case 'tuple': {
      const fields = unpackFields(value);
      return type.elements.map((element, at) => cellData(element, fields[at] ?? null));
    }
    case 'udt': {
      const fields = unpackFields(value);
      return Object.fromEntries(
        type.fields.map((field, at) => [field.name, cellData(field.type, fields[at] ?? null)]),
      );
    }
    default:
      return toDisplayText(type, value);
  }
}

function keyText(type: CqlType, key: Buffer): string {
  const data = cellData(type, key);
  return typeof data === 'string' ? data : JSON.stringify(data);
}
