import type { AlterTableStatement, DropTableStatement, TableChange } from '@cql-explain/grammar';
import { isMultiCell, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { prepareMask } from '../../terms/index.ts';
import { mapColumns, withColumns, without } from '../build.ts';
import { findColumn, isPrimaryKey, viewsOf } from '../lookup.ts';
import type { Column, Keyspace, Table } from '../model.ts';
import { syntaxError } from '../options/properties.ts';
import { prepareTableOptions, readOptions } from '../options/table-options.ts';
import { canReplaceDropped, userTypesAsTuples } from '../type-relations.ts';
import {
  type Outcome,
  propertiesOf,
  qualified,
  type Step,
  skipOrRefuse,
  tableOutcome,
  termScope,
} from './step.ts';
import { checkTable, defineColumn, hasNestedCells, STATIC_NEEDS_CLUSTERING } from './table-rules.ts';
import { renameInView } from './view-filter.ts';

type Change<Kind extends TableChange['kind']> = Extract<TableChange, { kind: Kind }>;

/** A table and its views, which many changes reach too. */
interface Family {
  readonly table: Table;
  readonly views: readonly Table[];
}

export function alterTable(statement: AlterTableStatement, step: Step): Outcome {
  const { change } = statement;
  const { keyspace } = step;
  if (change.kind === 'set-properties') readOptions(propertiesOf(change.properties), step.offline);
  const table = keyspace?.tables.get(statement.table.name);
  if (!keyspace || !table) return missingTable(statement, step);
  if (table.view)
    throw invalid('Cannot use ALTER TABLE on a materialized view; use ALTER MATERIALIZED VIEW instead');
  const after = applyChange(change, { table, views: viewsOf(step.schema, table) }, step);
  return tableOutcome(keyspace, 'UPDATED', checkTable(after.table), after.views);
}

export function dropTable(statement: DropTableStatement, step: Step): Outcome {
  const { keyspace } = step;
  const table = keyspace?.tables.get(statement.table.name);
  if (!keyspace || !table) return missingTable(statement, step);
  if (table.view) {
    throw invalid('Cannot use DROP TABLE on a materialized view. Please use DROP MATERIALIZED VIEW instead.');
  }
  const views = viewsOf(step.schema, table).map((view) => view.name);
  if (views.length > 0) {
    throw invalid(`Cannot drop a table when materialized views still depend on it (${views.join(', ')})`);
  }
  return droppedTable(keyspace, table.name);
}

export function droppedTable(keyspace: Keyspace, name: string): Outcome {
  return {
    keyspace: { ...keyspace, tables: without(keyspace.tables, name) },
    change: { change: 'DROPPED', target: 'TABLE', keyspace: keyspace.name, name },
  };
}

function missingTable(statement: AlterTableStatement | DropTableStatement, step: Step): Outcome {
  return skipOrRefuse(
    statement.ifExists,
    `Table '${step.keyspaceName}.${statement.table.name}' doesn't exist`,
  );
}

function applyChange(change: TableChange, family: Family, step: Step): Family {
  switch (change.kind) {
    case 'add':
      return addColumns(change, family, step);
    case 'drop':
      return { ...family, table: dropColumns(change, family, step) };
    case 'rename':
      return renameColumns(change, family);
    case 'mask':
    case 'drop-mask':
      return maskColumn(change, family, step);
    case 'set-properties':
      return { ...family, table: setOptions(change, family, step) };
    case 'change-type':
      throw invalid('Altering column types is no longer supported');
    case 'drop-compact-storage':
      throw invalid('DROP COMPACT STORAGE is disabled. Enable in cassandra.yaml to use.');
  }
}

function addColumns(change: Change<'add'>, { table, views }: Family, step: Step): Family {
  const added = new Map<string, Column>();
  for (const definition of change.columns) {
    const column = defineColumn(definition, table.name, step);
    if (table.columns.has(column.name) || added.has(column.name)) {
      skipOrRefuse(change.ifNotExists, `Column with name '${column.name}' already exists`);
    } else {
      checkNewColumn(column, table);
      added.set(column.name, column);
    }
  }
  const regular = [...added.values()].filter((column) => column.kind === 'regular');
  return {
    table: withColumns(table, [...table.columns.values(), ...added.values()]),
    views: views.map((view) =>
      view.view?.includesAllColumns ? withColumns(view, [...view.columns.values(), ...regular]) : view,
    ),
  };
}

function checkNewColumn(column: Column, table: Table): void {
  const { name, kind, type } = column;
  if (table.compact) throw invalid('Cannot add new column to a COMPACT STORAGE table');
  if (kind === 'static' && table.clustering.length === 0) throw invalid(STATIC_NEEDS_CLUSTERING);
  if (hasNestedCells(column)) {
    throw invalid(`Non-frozen UDTs with nested non-frozen collections are not supported for column ${name}`);
  }
  const dropped = table.droppedColumns.get(name);
  if (!dropped) return;
  if (!canReplaceDropped(type, dropped.type)) {
    throw invalid(
      `Cannot add a column '${name}' of type ${typeToCql(type)}, incompatible with previously dropped ` +
        `column '${name}' of type ${typeToCql(dropped.type)}`,
    );
  }
  if (dropped.kind !== kind) {
    throw invalid(
      `Cannot re-add previously dropped column '${name}' of kind ${kind.toUpperCase()}, ` +
        `incompatible with previous kind ${dropped.kind.toUpperCase()}`,
    );
  }
  if (table.counter) throw invalid(`Cannot re-add previously dropped counter column ${name}`);
}

function checkNoIndex(table: Table, column: string, action: string): void {
  const names = table.indexes.filter((index) => index.column === column).map((index) => index.name);
  if (names.length > 0) {
    throw invalid(
      `${action} column ${column} because it has dependent secondary indexes (${names.join(', ')})`,
    );
  }
}

function dropColumns(change: Change<'drop'>, { table, views }: Family, step: Step): Table {
  const droppedAt = change.timestamp ? BigInt(change.timestamp.text) : (step.context.timestamp ?? 0n);
  if (BigInt.asIntN(64, droppedAt) !== droppedAt)
    throw syntaxError(`The timestamp ${droppedAt} is out of range`);
  const columns = new Map(table.columns);
  const droppedColumns = new Map(table.droppedColumns);
  for (const name of change.columns) {
    const column = table.columns.get(name);
    if (!column) {
      skipOrRefuse(
        change.ifExists,
        `Column ${name} was not found in table '${qualified(table.keyspace, table.name)}'`,
      );
      continue;
    }
    const { kind, type, mask } = column;
    if (kind !== 'static' && kind !== 'regular') throw invalid(`Cannot drop PRIMARY KEY column ${name}`);
    if (type.kind === 'udt' && isMultiCell(type)) {
      throw invalid(`Cannot drop non-frozen column ${name} of user type ${typeToCql(type)}`);
    }
    checkNoIndex(table, name, 'Cannot drop');
    if (views.length > 0) {
      throw invalid(`Cannot drop column ${name} on base table ${table.name} with materialized views`);
    }
    if (table.compact && table.clustering.length > 0) {
      throw invalid(`Cannot drop column ${name}, the value of a COMPACT STORAGE table`);
    }
    columns.delete(name);
    // A compact table without clustering stores its columns as static ones.
    droppedColumns.set(name, {
      name,
      kind: table.compact ? 'static' : kind,
      type: userTypesAsTuples(type),
      mask,
      droppedAt,
    });
  }
  return withColumns({ ...table, droppedColumns }, columns.values());
}

function renameColumns(change: Change<'rename'>, { table, views }: Family): Family {
  const where = qualified(table.keyspace, table.name);
  const names = new Map<string, string>();
  const taken = new Set([...table.columns.keys(), ...table.hiddenColumns.map((column) => column.name)]);
  for (const [from, to] of new Map(change.renamings.map((renaming) => [renaming.from, renaming.to]))) {
    if (!isPrimaryKey(findColumn(table, from))) throw invalid(`Cannot rename non PRIMARY KEY column ${from}`);
    if (taken.has(to)) {
      throw invalid(
        `Cannot rename column ${from} to ${to} in table '${where}'; another column with that name already exists`,
      );
    }
    checkNoIndex(table, from, "Can't rename");
    names.set(from, to);
    taken.add(to);
  }
  const rename = (column: Column): Column => ({ ...column, name: names.get(column.name) ?? column.name });
  return {
    table: mapColumns(table, rename),
    views: views.map((view) => mapColumns(renameInView(view, names), rename)),
  };
}

function maskColumn(change: Change<'mask' | 'drop-mask'>, family: Family, step: Step): Family {
  const { table, views } = family;
  const target = table.columns.get(change.column);
  if (!target) {
    skipOrRefuse(
      change.ifExists,
      `Column with name '${change.column}' doesn't exist on table '${table.name}'`,
    );
    return family;
  }
  const mask =
    change.kind === 'mask' ? prepareMask(change.mask, target, termScope(step, table.name)) : undefined;
  const apply = (member: Table): Table =>
    mapColumns(member, (column) => (column.name === target.name ? { ...column, mask } : column));
  return { table: apply(table), views: views.map(apply) };
}

function setOptions(change: Change<'set-properties'>, { table, views }: Family, step: Step): Table {
  const options = prepareTableOptions(propertiesOf(change.properties), step.offline, table.options);
  if (table.counter && options.defaultTimeToLive > 0) {
    throw invalid('Cannot set default_time_to_live on a table with counters');
  }
  if (views.length > 0 && options.gcGraceSeconds === 0) {
    throw invalid(
      'Cannot alter gc_grace_seconds of the base table of a materialized view to 0, since this value is used ' +
        'to TTL undelivered updates. Setting gc_grace_seconds too low might cause undelivered updates to expire ' +
        'before being replayed.',
    );
  }
  return { ...table, options };
}
