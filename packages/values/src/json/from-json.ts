import { type MapEntry, packElements, packEntries, packFields, packVector } from '../codec/composites.ts';
import { encodeDouble, encodeFloat } from '../codec/natives.ts';
import { sortDistinct, sortEntries } from '../compare.ts';
import { isJsonError, ValueError } from '../errors.ts';
import { nearestFloat } from '../text/floating.ts';
import { parseValue } from '../text/parse.ts';
import type { CqlType, UdtField, Value } from '../types.ts';
import { type Json, jsonClass, jsonFields, parseJson, showJson } from './parse.ts';

const NUMBERS = ['Integer', 'Long', 'BigInteger', 'Double'];

/** What the error calls each native type, and the kinds of JSON that it takes besides strings. */
const NATIVE_INPUTS: Partial<
  Record<CqlType['kind'], readonly [expected: string, classes?: readonly string[]]>
> = {
  ascii: ['an ascii string'],
  text: ['a UTF-8 string'],
  boolean: ['a boolean value', ['Boolean']],
  tinyint: ['a byte value', NUMBERS],
  smallint: ['a short value', NUMBERS],
  int: ['an int value', ['Integer']],
  bigint: ['a bigint value', ['Integer', 'Long']],
  counter: ['a bigint value', ['Integer', 'Long']],
  float: ['a float value', NUMBERS],
  double: ['a double value', NUMBERS],
  timestamp: ['a long or a datestring representation of a timestamp value', ['Long']],
  date: ['a string representation of a date value'],
  time: ['a string representation of a time value'],
  duration: ['a string representation of a duration'],
  inet: ['a string representation of an inet value'],
  uuid: ['a string representation of a uuid'],
  timeuuid: ['a string representation of a timeuuid'],
};

export function fromJson(type: CqlType, json: string): Value {
  return jsonToValue(type, parseJson(json));
}

/** The values of an INSERT JSON, for the columns that it names. */
export function fromJsonRow(columns: readonly UdtField[], json: string): Map<string, Value> {
  const notAMap = (cause: string): string =>
    `Could not decode JSON string as a map: ${cause}. (String was: ${json})`;
  const object = reworded(() => parseJson(json), notAMap);
  if (object === null) throw new ValueError('Got null for INSERT JSON values');
  if (!(object instanceof Map)) throw new ValueError(notAMap(mismatch('a map', object).message));
  const given = jsonFields(object);
  const values = new Map<string, Value>();
  for (const { name, type } of columns) {
    const value = given.get(name);
    if (value === undefined) continue;
    values.set(
      name,
      reworded(
        () => jsonToValue(type, value),
        (cause) => `Error decoding JSON value for ${name}: ${cause}`,
      ),
    );
  }
  const unknown = [...given.keys()].find((name) => !values.has(name));
  if (unknown !== undefined) throw new ValueError(`JSON values map contains unrecognized column: ${unknown}`);
  return values;
}

function jsonToValue(type: CqlType, json: Json): Value {
  return json === null ? null : convert(type, json);
}

function convert(type: CqlType, json: Json): Buffer {
  switch (type.kind) {
    case 'list':
      return packElements(
        asArray(json, 'a list').map((item) => member(type.element, item, 'element in list')),
      );
    case 'set': {
      const items = asArray(json, 'a list (representing a set)');
      return packElements(
        sortDistinct(
          type.element,
          items.map((item) => member(type.element, item, 'element in set')),
        ),
      );
    }
    case 'map': {
      const entries = [...asObject(json)].map(
        ([key, value]): MapEntry => [convert(type.key, key), member(type.value, value, 'value in map')],
      );
      return packEntries(sortEntries(type.key, entries));
    }
    case 'vector': {
      const items = asArray(json, 'a list');
      if (items.length !== type.dimension) {
        throw new ValueError(
          `List had incorrect size: expected ${type.dimension} but given ${items.length}; ${showJson(items)}`,
        );
      }
      return packVector(
        type.element,
        items.map((item) => member(type.element, item, 'element in list')),
      );
    }
    case 'tuple': {
      const items = asArray(json, 'a list representation of a tuple');
      if (items.length !== type.elements.length) {
        const problem = items.length > type.elements.length ? 'contains extra' : 'is missing';
        throw new ValueError(`Tuple ${problem} items (expected ${type.elements.length}): ${showJson(items)}`);
      }
      return packFields(type.elements.map((element, i) => jsonToValue(element, items[i] ?? null)));
    }
    case 'udt': {
      const given = jsonFields(asObject(json));
      const values = type.fields.map((field) => jsonToValue(field.type, given.get(field.name) ?? null));
      const unknown = [...given.keys()].find((name) => !type.fields.some((field) => field.name === name));
      if (unknown === undefined) return packFields(values);
      throw new ValueError(`Unknown field '${unknown}' in value of user defined type ${type.name}`);
    }
    case 'varint':
    case 'decimal':
      return reworded(
        () => parseValue(type, showJson(json)),
        () => `Value '${showJson(json)}' is not a valid representation of a ${type.kind} value`,
      );
    case 'blob':
    case 'custom':
      return reworded(
        () => convertBlob(type, json),
        (cause) => `Value '${showJson(json)}' is not a valid blob representation: ${cause}`,
      );
    default:
      return convertNative(type, json);
  }
}

function convertNative(type: CqlType, json: Json): Buffer {
  if (typeof json === 'string') return parseValue(type, json);
  const [expected = type.kind, classes = []] = NATIVE_INPUTS[type.kind] ?? [];
  if (!classes.includes(jsonClass(json))) throw mismatch(expected, json);
  if (type.kind === 'double') return encodeDouble(Number(json));
  if (type.kind === 'float') return encodeFloat(typeof json === 'number' ? json : nearestFloat(String(json)));
  return parseValue(type, showJson(json));
}

function convertBlob(type: CqlType, json: Json): Buffer {
  if (typeof json !== 'string') throw mismatch('a string', json);
  if (!json.startsWith('0x'))
    throw new ValueError(`String representation of blob is missing 0x prefix: ${json}`);
  return parseValue(type, json);
}

function member(type: CqlType, json: Json, place: string): Buffer {
  if (json === null) throw new ValueError(`Invalid null ${place}`);
  return convert(type, json);
}

// A map's keys are strings, so any composite may arrive as JSON inside a string.
function unwrap(json: Json): Json {
  return typeof json === 'string' ? parseJson(json) : json;
}

function asArray(json: Json, expected: string): Json[] {
  const value = unwrap(json);
  if (Array.isArray(value)) return value;
  throw mismatch(expected, value);
}

function asObject(json: Json): Map<string, Json> {
  const value = unwrap(json);
  if (value instanceof Map) return value;
  throw mismatch('a map', value);
}

function mismatch(expected: string, json: Json): ValueError {
  return new ValueError(`Expected ${expected}, but got a ${jsonClass(json)}: ${showJson(json)}`);
}

function reworded<T>(work: () => T, message: (cause: string) => string): T {
  try {
    return work();
  } catch (error) {
    throw isJsonError(error) ? new ValueError(message(error.message)) : error;
  }
}
