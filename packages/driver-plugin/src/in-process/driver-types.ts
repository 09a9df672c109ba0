import type { CqlType, NativeTypeName } from '@cql-explain/values';
import { isNativeTypeName, typeFromClassName, typeToClassName } from '@cql-explain/values/internal';
import cassandra from 'cassandra-driver';
import type { DriverType } from '../driver.ts';

const { dataTypes } = cassandra.types;

interface UdtInfo {
  readonly keyspace: string;
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly type: DriverType }[];
}

const NATIVE_BY_CODE: ReadonlyMap<unknown, NativeTypeName> = new Map(
  Object.entries(dataTypes).flatMap(([name, code]) => {
    const kind = name === 'varchar' ? 'text' : name;
    return isNativeTypeName(kind) ? [[code, kind] as const] : [];
  }),
);

/** The wire does not say what is frozen. */
export function fromDriverType({ code, info }: DriverType): CqlType {
  switch (code) {
    case dataTypes.list:
      return { kind: 'list', element: fromDriverType(info as DriverType), frozen: false };
    case dataTypes.set:
      return { kind: 'set', element: fromDriverType(info as DriverType), frozen: false };
    case dataTypes.map: {
      const [key, value] = info as [DriverType, DriverType];
      return { kind: 'map', key: fromDriverType(key), value: fromDriverType(value), frozen: false };
    }
    case dataTypes.tuple:
      return { kind: 'tuple', elements: (info as DriverType[]).map(fromDriverType) };
    case dataTypes.udt: {
      const udt = info as UdtInfo;
      const fields = udt.fields.map(({ name, type }) => ({ name, type: fromDriverType(type) }));
      return { kind: 'udt', keyspace: udt.keyspace, name: udt.name, fields, frozen: false };
    }
    default: {
      const kind = NATIVE_BY_CODE.get(code);
      return kind ? { kind } : typeFromClassName(String(info));
    }
  }
}

/** What a node would tell the driver in answer to a PREPARE. */
export function toDriverType(type: CqlType): DriverType {
  switch (type.kind) {
    case 'list':
    case 'set':
      return { code: dataTypes[type.kind], info: toDriverType(type.element) };
    case 'map':
      return { code: dataTypes.map, info: [toDriverType(type.key), toDriverType(type.value)] };
    case 'tuple':
      return { code: dataTypes.tuple, info: type.elements.map(toDriverType) };
    case 'udt': {
      const fields = type.fields.map((field) => ({ name: field.name, type: toDriverType(field.type) }));
      return { code: dataTypes.udt, info: { keyspace: type.keyspace, name: type.name, fields } };
    }
    case 'duration':
    case 'vector':
    case 'custom':
      return { code: dataTypes.custom, info: typeToClassName(type) };
    default:
      return { code: dataTypes[type.kind] };
  }
}
