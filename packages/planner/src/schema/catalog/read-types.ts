import { CqlSyntaxError, parseType, type TypeNode } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import {
  freeze,
  isNativeTypeName,
  NATIVE,
  typeFromClassName,
  ValueError,
} from '@cql-explain/values/internal';
import { EMPTY_TYPE } from '../compact.ts';
import type { UserType } from '../model.ts';
import type { CatalogRow } from './rows.ts';

export interface TypeReader {
  readonly userTypes: ReadonlyMap<string, UserType>;
  /** Never throws: a type that it cannot make out is a custom one, whose values stay opaque. */
  read(text: string): CqlType;
}

/** Reads what a cluster has already accepted, so it applies none of the rules for new types. */
export function typeReader(keyspace: string, typeRows: readonly CatalogRow[]): TypeReader {
  const waiting = new Map(typeRows.map((row) => [row.text('type_name'), row]));
  const userTypes = new Map<string, UserType>();
  const known = new Map<string, CqlType>([['empty', EMPTY_TYPE]]);

  // Rows come by name, so a type may hold one whose row comes later.
  function userType(name: string): UserType | undefined {
    const row = waiting.get(name);
    if (row) {
      waiting.delete(name);
      const types = row.texts('field_types');
      const fields = row
        .texts('field_names')
        .map((field, at) => ({ name: field, type: read(types[at] ?? '') }));
      userTypes.set(name, { kind: 'udt', keyspace, name, fields, frozen: false });
    }
    return userTypes.get(name);
  }

  function convert(node: TypeNode): CqlType {
    const member = (inner: TypeNode): CqlType => freeze(convert(inner));
    switch (node.kind) {
      case 'native':
        return NATIVE[node.name];
      case 'custom':
        return typeFromClassName(node.className);
      case 'frozen':
        return member(node.type);
      case 'list':
      case 'set':
        return { kind: node.kind, element: member(node.element), frozen: false };
      case 'map':
        return { kind: 'map', key: member(node.key), value: member(node.value), frozen: false };
      case 'tuple':
        return { kind: 'tuple', elements: node.elements.map(member) };
      case 'vector':
        return { kind: 'vector', element: convert(node.element), dimension: node.dimension };
      case 'udt':
        return userType(node.name.name) ?? { kind: 'custom', className: node.name.name };
    }
  }

  function parse(text: string): CqlType {
    try {
      return convert(parseType(text));
    } catch (error) {
      if (!(error instanceof CqlSyntaxError || error instanceof ValueError)) throw error;
      // An older version leaves a name unquoted that has since become a keyword.
      const name = /^(?:frozen<)?(\w+)>?$/.exec(text)?.[1];
      const type = name === undefined ? undefined : userType(name);
      if (type) return name === text ? type : freeze(type);
      return { kind: 'custom', className: text };
    }
  }

  function read(text: string): CqlType {
    if (isNativeTypeName(text)) return NATIVE[text];
    const type = known.get(text) ?? parse(text);
    known.set(text, type);
    return type;
  }

  for (const name of [...waiting.keys()]) userType(name);
  return { userTypes, read };
}
