import { unpackElements, unpackEntries, unpackFields, unpackVector } from '../codec/composites.ts';
import { decodeDecimal, formatDecimal } from '../codec/decimal.ts';
import { decodeDuration, formatDuration } from '../codec/duration.ts';
import { decodeInet } from '../codec/inet.ts';
import {
  decodeBigint,
  decodeBoolean,
  decodeDate,
  decodeDouble,
  decodeFloat,
  decodeInteger,
  decodeText,
  decodeUuid,
} from '../codec/natives.ts';

import type { CqlType, Value } from '../types.ts';
import { formatFloating } from './floating.ts';
import { quoteName, quoteString } from './quote.ts';
import { formatDate, formatTime, formatTimestamp } from './temporal.ts';

const WITH_EMPTY_CONSTANT: readonly CqlType['kind'][] = ['ascii', 'text', 'blob', 'custom'];
const QUOTED: readonly CqlType['kind'][] = ['ascii', 'text', 'inet', 'date', 'time', 'timestamp'];

/** CQL that gives this value back. An empty number, which has no constant, prints as null. */
export function toLiteral(type: CqlType, value: Value): string {
  if (value === null || (value.length === 0 && !WITH_EMPTY_CONSTANT.includes(type.kind))) return 'null';
  const text = toDisplayText(type, value);
  if (type.kind === 'blob' || type.kind === 'custom') return `0x${text}`;
  if (type.kind === 'duration') return text || '0s';
  // Cassandra's own text for the years before 1 loses the era.
  if (type.kind === 'timestamp' && decodeBigint(value) < FIRST_MILLIS_OF_ERA)
    return String(decodeBigint(value));
  return QUOTED.includes(type.kind) ? quoteString(text) : text;
}

const FIRST_MILLIS_OF_ERA = -62_135_596_800_000n;

/** As Cassandra shows a value in traces and errors: no quotes. */
export function toDisplayText(type: CqlType, bytes: Buffer): string {
  if (bytes.length === 0) return '';
  switch (type.kind) {
    case 'ascii':
    case 'text':
      return decodeText(bytes);
    case 'blob':
    case 'custom':
      return bytes.toString('hex');
    case 'boolean':
      return String(decodeBoolean(bytes));
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'counter':
    case 'varint':
      return String(decodeInteger(bytes));
    case 'float':
      return formatFloating('float', decodeFloat(bytes));
    case 'double':
      return formatFloating('double', decodeDouble(bytes));
    case 'decimal':
      return formatDecimal(decodeDecimal(bytes));
    case 'timestamp':
      return formatTimestamp(decodeBigint(bytes), 'T');
    case 'date':
      return formatDate(decodeDate(bytes));
    case 'time':
      return formatTime(decodeBigint(bytes));
    case 'duration':
      return formatDuration(decodeDuration(bytes));
    case 'inet':
      return decodeInet(bytes);
    case 'uuid':
    case 'timeuuid':
      return decodeUuid(bytes);
    case 'list':
      return `[${literals(type.element, unpackElements(bytes))}]`;
    case 'vector':
      return `[${literals(type.element, unpackVector(type.element, bytes))}]`;
    case 'set':
      return `{${literals(type.element, unpackElements(bytes))}}`;
    case 'map':
      return `{${unpackEntries(bytes)
        .map(([k, v]) => `${toLiteral(type.key, k)}: ${toLiteral(type.value, v)}`)
        .join(', ')}}`;
    case 'tuple': {
      const values = unpackFields(bytes);
      return `(${type.elements
        .slice(0, values.length)
        .map((element, i) => toLiteral(element, values[i] ?? null))
        .join(', ')})`;
    }
    case 'udt': {
      const values = unpackFields(bytes);
      const fields = type.fields.slice(0, values.length);
      return `{${fields.map((field, i) => `${quoteName(field.name)}: ${toLiteral(field.type, values[i] ?? null)}`).join(', ')}}`;
    }
  }
}

function literals(type: CqlType, values: readonly Buffer[]): string {
  return values.map((value) => toLiteral(type, value)).join(', ');
}
