import type { DescribeTarget, QualifiedName } from '@cql-explain/grammar';
import { findIndex, invalid, isSystemKeyspace, type Keyspace } from '@cql-explain/planner/internal';
import type { Scope } from '../contracts/execution.ts';
import {
  baseTables,
  byName,
  type Element,
  indexElement,
  keyspaceContents,
  keyspaceElement,
  tableElement,
  tableFamily,
  typeElement,
} from './elements.ts';

type NamedKind = Extract<DescribeTarget, { name: QualifiedName }>['kind'];

function describedKeyspace(scope: Scope, name = scope.keyspace): Keyspace {
  if (name === undefined) throw invalid('No keyspace specified and no current keyspace');
  const keyspace = scope.schema.keyspaces.get(name);
  if (!keyspace) throw invalid(`'${name}' not found in keyspaces`);
  return keyspace;
}

/** The forms that give names alone. Undefined for the others. */
export function listedElements({ kind }: DescribeTarget, scope: Scope): Element[] | undefined {
  const all = byName(scope.schema.keyspaces.values());
  const inUse = (): Keyspace[] => (scope.keyspace === undefined ? all : [describedKeyspace(scope)]);
  switch (kind) {
    case 'keyspaces':
      return all.map(keyspaceElement);
    case 'tables':
      return inUse().flatMap(baseTables).map(tableElement);
    case 'types':
      return inUse().flatMap((keyspace) => byName(keyspace.types.values()).map(typeElement));
    case 'functions':
    case 'aggregates':
      // The simulator refuses to create any.
      return [];
    default:
      return undefined;
  }
}

/** The forms that give CQL. */
export function definedElements(target: DescribeTarget, scope: Scope): Element[] {
  if (target.kind === 'schema') {
    return byName(scope.schema.keyspaces.values())
      .filter((keyspace) => target.full || !isSystemKeyspace(keyspace.name))
      .flatMap(keyspaceContents);
  }
  if (target.kind === 'keyspace') {
    const keyspace = describedKeyspace(scope, target.keyspace);
    return target.only ? [keyspaceElement(keyspace)] : keyspaceContents(keyspace);
  }
  if (!('name' in target)) return [];
  const { keyspace: owner, name } = target.name;
  const mayBeKeyspace = target.kind === 'any' && owner === undefined;
  if (mayBeKeyspace && (scope.schema.keyspaces.has(name) || scope.keyspace === undefined)) {
    return keyspaceContents(describedKeyspace(scope, name));
  }
  const keyspace = describedKeyspace(scope, owner);
  const elements = namedElements(target.kind, keyspace, name);
  if (!elements) throw invalid(notFound(target.kind, name, keyspace.name));
  return elements;
}

function namedElements(kind: NamedKind, keyspace: Keyspace, name: string): Element[] | undefined {
  const table = keyspace.tables.get(name);
  switch (kind) {
    case 'table':
      return table && !table.view ? tableFamily(keyspace, table) : undefined;
    case 'view':
      return table?.view && [tableElement(table)];
    case 'index': {
      const found = findIndex(keyspace, name);
      return found && [indexElement(found.table, found.index)];
    }
    case 'type': {
      const type = keyspace.types.get(name);
      return type && [typeElement(type)];
    }
    case 'any':
      return (
        namedElements('table', keyspace, name) ??
        namedElements('index', keyspace, name) ??
        namedElements('view', keyspace, name)
      );
    case 'function':
    case 'aggregate':
      return undefined;
  }
}

function notFound(kind: NamedKind, name: string, keyspace: string): string {
  const labels: Record<NamedKind, string> = {
    table: 'Table ',
    view: 'Materialized view ',
    index: 'Table for existing index ',
    type: 'User defined type ',
    function: 'User defined function ',
    aggregate: 'User defined aggregate ',
    any: '',
  };
  return `${labels[kind]}'${name}' not found in ${kind === 'table' || kind === 'any' ? 'keyspace ' : ''}'${keyspace}'`;
}
