import { ValueError } from '../errors.ts';
import type { CqlType, NativeTypeName } from '../types.ts';
import { freeze, isNativeTypeName, listOf, mapOf, NATIVE, setOf, subtypes } from './shapes.ts';

const PACKAGE = 'org.apache.cassandra.db.marshal.';
const MAX_DEPTH = 100;

const NATIVE_CLASSES: Readonly<Record<NativeTypeName, string>> = {
  ascii: 'AsciiType',
  bigint: 'LongType',
  blob: 'BytesType',
  boolean: 'BooleanType',
  counter: 'CounterColumnType',
  date: 'SimpleDateType',
  decimal: 'DecimalType',
  double: 'DoubleType',
  duration: 'DurationType',
  float: 'FloatType',
  inet: 'InetAddressType',
  int: 'Int32Type',
  smallint: 'ShortType',
  text: 'UTF8Type',
  time: 'TimeType',
  timestamp: 'TimestampType',
  timeuuid: 'TimeUUIDType',
  tinyint: 'ByteType',
  uuid: 'UUIDType',
  varint: 'IntegerType',
};

const COLLECTION_CLASSES = { list: 'ListType', set: 'SetType', map: 'MapType' } as const;

/** The name by which the protocol sends a type that has no id of its own, such as a vector. */
export function typeToClassName(type: CqlType): string {
  return className(type, false);
}

function className(type: CqlType, insideFrozen: boolean): string {
  if ('frozen' in type && type.frozen && !insideFrozen)
    return `${PACKAGE}FrozenType(${className(type, true)})`;
  const inner = (frozen: boolean): string[] => subtypes(type).map((subtype) => className(subtype, frozen));
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'map':
      return `${PACKAGE}${COLLECTION_CLASSES[type.kind]}(${inner(insideFrozen).join(',')})`;
    case 'tuple':
      return `${PACKAGE}TupleType(${inner(true).join(',')})`;
    case 'udt': {
      const fields = type.fields.map(
        (field) => `${toHex(field.name)}:${className(field.type, insideFrozen)}`,
      );
      return `${PACKAGE}UserType(${[type.keyspace, toHex(type.name), ...fields].join(',')})`;
    }
    case 'vector':
      return `${PACKAGE}VectorType(${inner(insideFrozen).join()} , ${type.dimension})`;
    case 'custom':
      return type.className;
    default:
      return PACKAGE + NATIVE_CLASSES[type.kind];
  }
}

/** A class that is no CQL type, or a name that is malformed, gives a `custom` type. */
export function typeFromClassName(name: string): CqlType {
  return parseClass(name, 0);
}

function parseClass(name: string, depth: number): CqlType {
  if (depth > MAX_DEPTH) throw new ValueError(`A type may be nested ${MAX_DEPTH} deep at most`);
  const custom: CqlType = { kind: 'custom', className: name };
  const match = /^(?:org\.apache\.cassandra\.db\.marshal\.)?(\w+)(?:\((.*)\))?$/s.exec(name.trim());
  if (!match) return custom;
  const [, simpleName, parameterText] = match;
  if (parameterText === undefined) {
    const kind = Object.entries(NATIVE_CLASSES).find(([, known]) => known === simpleName)?.[0];
    return kind !== undefined && isNativeTypeName(kind) ? NATIVE[kind] : custom;
  }
  const parameters = splitParameters(parameterText);
  const [first = '', second = '', ...rest] = parameters;
  const parse = (text: string): CqlType => parseClass(text, depth + 1);
  switch (simpleName) {
    case 'ReversedType':
      return parse(first);
    case 'FrozenType':
      return freeze(parse(first));
    case 'ListType':
      return listOf(parse(first));
    case 'SetType':
      return setOf(parse(first));
    case 'MapType':
      return mapOf(parse(first), parse(second));
    case 'TupleType':
      return freeze({ kind: 'tuple', elements: parameters.map(parse) });
    case 'VectorType':
      return /^[1-9]\d{0,8}$/.test(second)
        ? { kind: 'vector', element: parse(first), dimension: Number(second) }
        : custom;
    case 'UserType': {
      const fields = rest.map((field) => {
        const colon = field.indexOf(':');
        return { name: fromHex(field.slice(0, colon)), type: parse(field.slice(colon + 1)) };
      });
      return { kind: 'udt', keyspace: first, name: fromHex(second), fields, frozen: false };
    }
    default:
      return custom;
  }
}

function splitParameters(text: string): string[] {
  const parameters: string[] = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i <= text.length; i++) {
    if (text[i] === '(') depth++;
    else if (text[i] === ')') depth--;
    else if (i === text.length || (text[i] === ',' && depth === 0)) {
      parameters.push(text.slice(start, i).trim());
      start = i + 1;
    }
  }
  return parameters;
}

function toHex(text: string): string {
  return Buffer.from(text).toString('hex');
}

function fromHex(hex: string): string {
  return Buffer.from(hex, 'hex').toString();
}
