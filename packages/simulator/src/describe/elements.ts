import {
  compareNames,
  type Index,
  type Keyspace,
  qualifiedName,
  type Table,
  type UserType,
} from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';
import { quoteName, quoteString, subtypes, typeToCql } from '@cql-explain/values/internal';
import { entriesText, mapText } from './option-text.ts';
import { tableText, viewText } from './table-text.ts';

/** One row of a DESCRIBE. */
export interface Element {
  readonly keyspace: string;
  readonly type: 'keyspace' | 'type' | 'table' | 'index' | 'materialized_view';
  readonly name: string;
  cql(internals: boolean): string;
}

/** DESCRIBE sorts without regard to case. */
export function byName<Item extends { readonly name: string }>(items: Iterable<Item>): Item[] {
  return [...items].sort(
    (a, b) => compareNames(a.name.toLowerCase(), b.name.toLowerCase()) || compareNames(a.name, b.name),
  );
}

export function keyspaceElement({ name, virtual, replicationOptions, durableWrites }: Keyspace): Element {
  const quoted = quoteName(name);
  const replication = entriesText(
    [...replicationOptions].map(([key, value]) => [key, value.replace('org.apache.cassandra.locator.', '')]),
  );
  const text = virtual
    ? `/*\nWarning: Keyspace ${quoted} is a virtual keyspace and cannot be recreated with CQL.\n` +
      `Structure, for reference:\nVIRTUAL KEYSPACE ${quoted};\n*/`
    : `CREATE KEYSPACE ${quoted} WITH replication = ${replication}  AND durable_writes = ${durableWrites};`;
  return { keyspace: name, type: 'keyspace', name, cql: () => text };
}

export function typeElement({ keyspace, name, fields }: UserType): Element {
  const lines = fields.map((field) => `    ${quoteName(field.name)} ${typeToCql(field.type)}`);
  const text = `CREATE TYPE ${qualifiedName(keyspace, name)} (\n${lines.join(',\n')}\n);`;
  return { keyspace, type: 'type', name, cql: () => text };
}

export function tableElement(table: Table): Element {
  const { keyspace, name, view } = table;
  return view
    ? { keyspace, type: 'materialized_view', name, cql: (internals) => viewText(table, view, internals) }
    : { keyspace, type: 'table', name, cql: (internals) => tableText(table, internals) };
}

export function indexElement(table: Table, { name, options }: Index): Element {
  const className = options.get('class_name');
  const own = [...options].filter(([key]) => key !== 'class_name' && key !== 'target');
  const definition = `INDEX ${quoteName(name)} ON ${qualifiedName(table.keyspace, table.name)} (${options.get('target')})`;
  const text =
    className === undefined
      ? `CREATE ${definition};`
      : `CREATE CUSTOM ${definition} USING ${quoteString(className)}${own.length > 0 ? ` WITH OPTIONS = ${mapText(own)}` : ''};`;
  return { keyspace: table.keyspace, type: 'index', name, cql: () => text };
}

export function baseTables(keyspace: Keyspace): Table[] {
  return byName(keyspace.tables.values()).filter((table) => !table.view);
}

/** A table, then its indexes, then its views. */
export function tableFamily(keyspace: Keyspace, table: Table): Element[] {
  const views = [...keyspace.tables.values()].filter((other) => other.view?.baseTable === table.name);
  return [
    tableElement(table),
    ...byName(table.indexes).map((index) => indexElement(table, index)),
    ...byName(views).map(tableElement),
  ];
}

/** In an order in which the statements can be run. */
export function keyspaceContents(keyspace: Keyspace): Element[] {
  const types = new Map<string, UserType>();
  const visit = (type: CqlType): void => {
    if (type.kind === 'udt' && types.has(type.name)) return;
    subtypes(type).forEach(visit);
    const declared = type.kind === 'udt' ? keyspace.types.get(type.name) : undefined;
    if (declared) types.set(declared.name, declared);
  };
  [...keyspace.types.values()].sort((a, b) => compareNames(a.name, b.name)).forEach(visit);
  return [
    keyspaceElement(keyspace),
    ...[...types.values()].map(typeElement),
    ...baseTables(keyspace).flatMap((table) => tableFamily(keyspace, table)),
  ];
}
