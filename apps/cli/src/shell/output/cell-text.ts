// Values as cqlsh prints them without colour.
import { terminalSafe } from '@cql-explain/report/internal';
import type { CqlType, Value } from '@cql-explain/values';
import {
  decodeBigint,
  decodeBoolean,
  decodeDouble,
  decodeFloat,
  decodeInet,
  toDisplayText,
  unpackEntries,
  unpackFields,
  unpackNullableElements,
  unpackVector,
} from '@cql-explain/values/internal';
import { floatText } from './float-text.ts';
import { timestampText } from './timestamp-text.ts';

export interface CellStyle {
  /** Digits after the point. */
  readonly floatPrecision: number;
  readonly doublePrecision: number;
  /** Absent for UTC. */
  readonly timeZone?: Intl.DateTimeFormat | undefined;
}

export const USUAL_STYLE: CellStyle = { floatPrecision: 5, doublePrecision: 5 };

const QUOTED_INSIDE: readonly CqlType['kind'][] = ['ascii', 'text', 'inet', 'timestamp'];
const NAMED_ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

/** One line, safe for a terminal. Bytes that are not of their type show as such, so that the row still does. */
export function cellText(type: CqlType, value: Value, style: CellStyle): string {
  try {
    return valueText(type, value, style);
  } catch {
    return `0x${value?.toString('hex')} (not a valid ${type.kind})`;
  }
}

export function escaped(text: string): string {
  return terminalSafe(
    text.replace(
      /[\\\p{Cc}\xA0]/gu,
      (character) =>
        NAMED_ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
    ),
  );
}

function valueText(type: CqlType, value: Value, style: CellStyle): string {
  if (value === null) return 'null';
  if (type.kind === 'blob' || type.kind === 'custom') return `0x${value.toString('hex')}`;
  if (value.length === 0) return '';
  switch (type.kind) {
    case 'ascii':
    case 'text':
      return escaped(value.toString());
    case 'boolean':
      return decodeBoolean(value) ? 'True' : 'False';
    case 'float':
      return floatText(decodeFloat(value), style.floatPrecision);
    case 'double':
      return floatText(decodeDouble(value), style.doublePrecision);
    case 'timestamp':
      return timestampText(decodeBigint(value), style.timeZone);
    case 'date': {
      const text = toDisplayText(type, value);
      return /^(?!0000)\d{4}-/.test(text) ? text : String(value.readUInt32BE() - 2 ** 31);
    }
    case 'duration':
      return toDisplayText(type, value) || '0s';
    case 'inet':
      return inetText(value);
    case 'list':
      return `[${members(type.element, unpackNullableElements(value), style)}]`;
    case 'vector':
      return `[${members(type.element, unpackVector(type.element, value), style)}]`;
    case 'set':
      return `{${members(type.element, unpackNullableElements(value), style)}}`;
    case 'map':
      return `{${unpackEntries(value)
        .map(([key, entry]) => `${member(type.key, key, style)}: ${member(type.value, entry, style)}`)
        .join(', ')}}`;
    case 'tuple': {
      const fields = unpackFields(value);
      return `(${type.elements.map((element, at) => member(element, fields[at] ?? null, style)).join(', ')})`;
    }
    case 'udt': {
      const fields = unpackFields(value);
      return `{${type.fields
        .map((field, at) => `${escaped(field.name)}: ${member(field.type, fields[at] ?? null, style)}`)
        .join(', ')}}`;
    }
    default:
      return toDisplayText(type, value);
  }
}

function member(type: CqlType, value: Value, style: CellStyle): string {
  const text = valueText(type, value, style);
  return value !== null && QUOTED_INSIDE.includes(type.kind) ? `'${text.replaceAll("'", "''")}'` : text;
}

function members(type: CqlType, values: readonly Value[], style: CellStyle): string {
  return values.map((value) => member(type, value, style)).join(', ');
}

/** A URL shortens IPv6 in the standard way. */
export function inetText(value: Buffer): string {
  const address = decodeInet(value);
  return address.includes(':') ? new URL(`cql://[${address}]`).hostname.slice(1, -1) : address;
}
