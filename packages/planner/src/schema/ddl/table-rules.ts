import type { ColumnDefinition } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { isMultiCell, subtypes } from '@cql-explain/values/internal';
import { invalid, StatementError } from '../../errors.ts';
import { prepareMask } from '../../terms/index.ts';
import { newColumn } from '../build.ts';
import type { Column, Table } from '../model.ts';
import { misconfigured, type Properties, syntaxError } from '../options/properties.ts';
import { tableIdOf } from '../options/table-options.ts';
import { resolveType } from '../resolve-type.ts';
import { type Step, tableIdFromName, termScope } from './step.ts';

const MAX_TABLE_NAME = 222;

export const STATIC_NEEDS_CLUSTERING =
  'Static columns are only useful (and thus allowed) if the table has at least one clustering column';

/** A type that a plugin would define is known only offline. */
function checkInstalled(type: CqlType): void {
  if (type.kind === 'custom' && !type.className.startsWith('org.apache.cassandra.')) {
    throw syntaxError(`Unable to find abstract-type class '${type.className}'`);
  }
  subtypes(type).forEach(checkInstalled);
}

/** A static or regular column; the primary key is applied afterwards. */
export function defineColumn(definition: ColumnDefinition, table: string, step: Step): Column {
  const { name } = definition;
  const type = resolveType(definition.type, step.keyspace);
  if (!step.offline) checkInstalled(type);
  const mask = definition.mask && prepareMask(definition.mask, { name, type }, termScope(step, table));
  return newColumn({ name, type, kind: definition.static ? 'static' : 'regular', mask });
}

export function hasNestedCells({ type }: Column): boolean {
  return type.kind === 'udt' && !type.frozen && type.fields.some((field) => isMultiCell(field.type));
}

export function tableExists(keyspace: string, name: string): StatementError {
  const message = `Cannot add already existing table "${name}" to keyspace "${keyspace}"`;
  return new StatementError('already-exists', message, { keyspace, name });
}

export function newTableId(name: string, properties: Properties, step: Step): string {
  const id = tableIdOf(properties);
  if (id === undefined) return step.context.tableId ?? tableIdFromName(step.keyspaceName, name);
  for (const keyspace of step.schema.keyspaces.values()) {
    const holder = [...keyspace.tables.values()].find((table) => table.id === id);
    if (holder) throw invalid(`Table id ${id} is already used by ${holder.keyspace}.${holder.name}`);
  }
  return id;
}

/** What must hold of every table, however it came about. */
export function checkTable(table: Table): Table {
  const { keyspace, name } = table;
  const refuse = (problem: string): StatementError => misconfigured(`${keyspace}.${name}: ${problem}`);
  if (!/^\w+$/.test(name)) {
    throw refuse(
      `Table name must not be empty or not contain non-alphanumeric-underscore characters (got "${name}")`,
    );
  }
  if (name.length > MAX_TABLE_NAME) {
    throw refuse(
      `Table name must not be more than ${MAX_TABLE_NAME} characters long (got ${name.length} characters for "${name}")`,
    );
  }
  const odd = [...table.staticColumns, ...table.regularColumns].find(
    (column) => (column.type.kind === 'counter') !== table.counter,
  );
  if (!odd) return table;
  throw refuse(
    table.counter
      ? `Cannot have a non counter column ("${odd.name}") in a counter table`
      : `Cannot have a counter column ("${odd.name}") in a non counter table`,
  );
}
