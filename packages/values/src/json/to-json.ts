import { unpackEntries, unpackFields, unpackNullableElements, unpackVector } from '../codec/composites.ts';
import { decodeBigint } from '../codec/natives.ts';
import { toDisplayText } from '../text/format.ts';
import { formatTimestamp } from '../text/temporal.ts';
import type { CqlType, UdtField, Value } from '../types.ts';

const BARE: readonly CqlType['kind'][] = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'counter',
  'varint',
  'decimal',
  'float',
  'double',
];

export function toJson(type: CqlType, value: Value): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'list':
    case 'set':
      return jsonArray(unpackNullableElements(value).map((element) => toJson(type.element, element)));
    case 'vector':
      return jsonArray(unpackVector(type.element, value).map((element) => toJson(type.element, element)));
    case 'tuple': {
      const values = unpackFields(value);
      return jsonArray(type.elements.map((element, i) => toJson(element, values[i] ?? null)));
    }
    case 'udt':
      return toJsonObject(type.fields, unpackFields(value));
    case 'map':
      return `{${unpackEntries(value)
        .map(([k, v]) => `${jsonKey(toJson(type.key, k))}: ${toJson(type.value, v)}`)
        .join(', ')}}`;
    case 'blob':
    case 'custom':
      return `"0x${value.toString('hex')}"`;
    default:
      return nativeToJson(type, value);
  }
}

/** A UDT, or a row of SELECT JSON. A name with capitals keeps its CQL quotes. */
export function toJsonObject(fields: readonly UdtField[], values: readonly Value[]): string {
  const members = fields.map(({ name, type }, i) => {
    return `${jsonString(name === name.toLowerCase() ? name : `"${name}"`)}: ${toJson(type, values[i] ?? null)}`;
  });
  return `{${members.join(', ')}}`;
}

function nativeToJson(type: CqlType, bytes: Buffer): string {
  if (bytes.length === 0) return '""';
  if (type.kind === 'timestamp') return `"${formatTimestamp(decodeBigint(bytes), ' ')}"`;
  const text = toDisplayText(type, bytes);
  if (!BARE.includes(type.kind)) return jsonString(text);
  return /NaN|Infinity/.test(text) ? 'null' : text;
}

function jsonArray(elements: readonly string[]): string {
  return `[${elements.join(', ')}]`;
}

function jsonKey(json: string): string {
  return json.startsWith('"') ? json : jsonString(json);
}

/** Cassandra writes the digits of an escape in capitals. */
function jsonString(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(.{4})|.)/g, (all, hex?: string) =>
    hex ? `\\u${hex.toUpperCase()}` : all,
  );
}
