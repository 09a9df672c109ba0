import type { CqlType, NativeTypeName } from '@cql-explain/values';
import { typeFromClassName, typeToClassName, ValueError } from '@cql-explain/values/internal';
import { codeTable } from '../bytes/code-table.ts';
import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import { ProtocolError } from '../protocol-error.ts';

type OptionKind = Exclude<CqlType['kind'], 'vector'>;

const OPTION = codeTable<OptionKind>('type option', {
  custom: 0x00,
  ascii: 0x01,
  bigint: 0x02,
  blob: 0x03,
  boolean: 0x04,
  counter: 0x05,
  decimal: 0x06,
  double: 0x07,
  float: 0x08,
  int: 0x09,
  timestamp: 0x0b,
  uuid: 0x0c,
  text: 0x0d,
  varint: 0x0e,
  timeuuid: 0x0f,
  inet: 0x10,
  date: 0x11,
  time: 0x12,
  smallint: 0x13,
  tinyint: 0x14,
  duration: 0x15,
  list: 0x20,
  map: 0x21,
  set: 0x22,
  udt: 0x30,
  tuple: 0x31,
});

/** Before its version, a type travels as a custom type, by its Java class name. Vectors always do. */
const FIRST_VERSION = new Map<string, number>([
  ['date', 4],
  ['time', 4],
  ['smallint', 4],
  ['tinyint', 4],
  ['duration', 5],
] satisfies [NativeTypeName, number][]);

const MAX_TYPE_DEPTH = 128;

export function writeType(writer: Writer, type: CqlType): void {
  if (type.kind === 'vector' || writer.version < (FIRST_VERSION.get(type.kind) ?? 0)) {
    writeType(writer, { kind: 'custom', className: typeToClassName(type) });
    return;
  }
  writer.short(OPTION.code(type.kind));
  switch (type.kind) {
    case 'custom':
      writer.string(type.className);
      break;
    case 'list':
    case 'set':
      writeType(writer, type.element);
      break;
    case 'map':
      writeType(writer, type.key);
      writeType(writer, type.value);
      break;
    case 'tuple':
      writer.list(type.elements, (element) => writeType(writer, element));
      break;
    case 'udt':
      writer.string(type.keyspace);
      writer.string(type.name);
      writer.list(type.fields, (field) => {
        writer.string(field.name);
        writeType(writer, field.type);
      });
      break;
  }
}

export function readType(reader: Reader, depth = 0): CqlType {
  if (depth > MAX_TYPE_DEPTH) throw new ProtocolError(`A type is nested over ${MAX_TYPE_DEPTH} deep`);
  const kind = OPTION.name(reader.short());
  const inner = (): CqlType => readType(reader, depth + 1);
  const frozen = depth > 0;
  switch (kind) {
    case 'custom':
      return namedType(reader.string());
    case 'list':
    case 'set':
      return { kind, element: inner(), frozen };
    case 'map':
      return { kind, key: inner(), value: inner(), frozen };
    case 'tuple':
      return { kind, elements: reader.list(inner) };
    case 'udt':
      return {
        kind,
        keyspace: reader.string(),
        name: reader.string(),
        fields: reader.list(() => ({ name: reader.string(), type: inner() })),
        frozen,
      };
    default:
      return { kind };
  }
}

/** Only the types that have no option of their own are recognised, so that others encode as they came. */
function namedType(className: string): CqlType {
  try {
    const type = className.split('(').length <= MAX_TYPE_DEPTH ? typeFromClassName(className) : undefined;
    if (type !== undefined && (type.kind === 'vector' || FIRST_VERSION.has(type.kind))) return type;
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
  }
  return { kind: 'custom', className };
}
