import { isDeepStrictEqual } from 'node:util';
import type {
  CreateIndexStatement,
  DropIndexStatement,
  IndexTarget as TargetNode,
} from '@cql-explain/grammar';
import { isCollection, isMultiCell, quoteName, referencesDuration } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { compareNames } from '../build.ts';
import { findColumn, findIndex, isPrimaryKey } from '../lookup.ts';
import type { Column, Keyspace, Table } from '../model.ts';
import { checkPropertyNames, mapProperty, misconfigured, type OptionMap } from '../options/properties.ts';
import { indexFromOptions, SASI_CLASS } from '../stored-index.ts';
import { checkIndexClass } from './index-classes.ts';
import {
  existingKeyspace,
  firstRepeated,
  type Outcome,
  propertiesOf,
  type Step,
  skipOrRefuse,
  tableOutcome,
} from './step.ts';

const MAX_CUSTOM_COLUMN_NAME = 48;

interface Target {
  readonly column: Column;
  readonly part: TargetNode['part'];
}

export function createIndex(statement: CreateIndexStatement, step: Step): Outcome {
  const classOptions = readClassOptions(statement);
  if (statement.using === SASI_CLASS)
    step.warn('SASI indexes are experimental and are not recommended for production use.');
  const keyspace = existingKeyspace(step);
  const table = keyspace.tables.get(statement.table.name);
  if (!table) throw invalid(`Table '${statement.table.name}' doesn't exist`);
  if (statement.name !== undefined && findIndex(keyspace, statement.name)) {
    return skipOrRefuse(statement.ifNotExists, `Index '${statement.name}' already exists`);
  }
  if (table.counter) throw invalid("Secondary indexes on counter tables aren't supported");
  if (table.view) throw invalid("Secondary indexes on materialized views aren't supported");

  const targets = resolveTargets(statement.targets, table, classOptions.size > 0);
  const name =
    statement.name ??
    freeIndexName(
      keyspace,
      table,
      targets.map((target) => target.column.name),
    );
  const text = targets.map(({ column, part }) =>
    part ? `${part}(${quoteName(column.name)})` : quoteName(column.name),
  );
  const index = indexFromOptions(name, new Map(classOptions).set('target', text.join(', ')));
  const twin = table.indexes.find((other) => isDeepStrictEqual(other.options, index.options));
  if (twin)
    return skipOrRefuse(statement.ifNotExists, `Index ${name} is a duplicate of existing index ${twin.name}`);
  if (!/^\w+$/.test(name)) throw misconfigured(`Illegal index name ${name}`);
  checkIndexClass(index, table, step);
  // By name, as a cluster lists them, so that a plan does not depend on where its schema came from.
  const indexes = [...table.indexes, index].sort((a, b) => compareNames(a.name, b.name));
  return tableOutcome(keyspace, 'UPDATED', { ...table, indexes });
}

export function dropIndex(statement: DropIndexStatement, step: Step): Outcome {
  const { keyspace } = step;
  const found = keyspace && findIndex(keyspace, statement.index.name);
  if (!keyspace || !found) {
    return skipOrRefuse(
      statement.ifExists,
      `Index '${step.keyspaceName}.${statement.index.name}' doesn't exist'`,
    );
  }
  const indexes = found.table.indexes.filter((index) => index !== found.index);
  return tableOutcome(keyspace, 'UPDATED', { ...found.table, indexes });
}

/** The name that Cassandra gives an index that has none. */
function freeIndexName(keyspace: Keyspace, table: Table, columns: readonly string[]): string {
  const base = [table.name, ...(columns.length === 1 ? columns : []), 'idx'].join('_').replace(/\W/g, '');
  let name = base;
  for (let suffix = 1; findIndex(keyspace, name); suffix++) name = `${base}_${suffix}`;
  return name;
}

/** The class and its options; none for a legacy index. */
function readClassOptions({
  custom,
  using = 'legacy_local_table',
  properties: nodes,
}: CreateIndexStatement): OptionMap {
  const properties = propertiesOf(nodes);
  checkPropertyNames(properties, ['options']);
  if (!custom && using.toLowerCase() === 'legacy_local_table') {
    if (properties.size > 0) throw invalid('Cannot specify options for a non-CUSTOM index');
    return new Map();
  }
  const options = new Map(mapProperty(properties, 'options'));
  for (const reserved of ['class_name', 'target']) {
    if (options.has(reserved)) throw invalid(`Cannot specify ${reserved} as a CUSTOM option`);
  }
  return options.set('class_name', using);
}

function resolveTargets(nodes: readonly TargetNode[], table: Table, custom: boolean): Target[] {
  const targets = nodes.map((node): Target => {
    const column = findColumn(table, node.column);
    // Cassandra does not see the collection behind a descending column.
    return {
      column,
      part: node.part ?? (isCollection(column.type) && !column.descending ? 'values' : undefined),
    };
  });
  if (!custom && nodes.length === 0)
    throw invalid('Only CUSTOM indexes can be created without specifying a target column');
  if (!custom && nodes.length > 1) throw invalid('Only CUSTOM indexes support multiple columns');
  const repeated = firstRepeated(nodes.map((node) => node.column));
  if (repeated !== undefined) throw invalid(`Duplicate column '${repeated}' in index target list`);
  for (const target of targets) {
    if (custom) checkCustomColumnName(target.column.name);
    checkColumn(target.column, table);
    checkPart(target);
  }
  return targets;
}

function checkCustomColumnName(name: string): void {
  if (!/^\w+$/.test(name)) throw invalid(`Column '${name}' contains non-alphanumeric-underscore characters`);
  if (name.length > MAX_CUSTOM_COLUMN_NAME) {
    throw invalid(
      `Column '${name}' is longer than the permissible name length of ${MAX_CUSTOM_COLUMN_NAME} characters`,
    );
  }
}

function checkColumn(column: Column, table: Table): void {
  const { type } = column;
  const unsupported = (what: string): Error => invalid(`Secondary indexes are not supported on ${what}`);
  if (referencesDuration(type)) {
    if (isCollection(type)) throw unsupported('collections containing durations');
    if (type.kind === 'tuple') throw unsupported('tuples containing durations');
    throw unsupported(type.kind === 'udt' ? 'UDTs containing durations' : 'duration columns');
  }
  if (table.compact && isPrimaryKey(column))
    throw unsupported('PRIMARY KEY columns in COMPACT STORAGE tables');
  if (table.compact && table.clustering.length > 0)
    throw unsupported('compact value column of COMPACT STORAGE tables');
  if (column.kind === 'partition-key' && table.partitionKey.length === 1) {
    throw invalid(`Cannot create secondary index on the only partition key column ${column.name}`);
  }
}

function checkPart({ column: { name, type }, part }: Target): void {
  const frozenCollection = isCollection(type) && type.frozen;
  if (frozenCollection && part !== 'full') {
    throw invalid(
      `Cannot create ${part ?? ''}() index on frozen column ${name}. Frozen collections are immutable and must be ` +
        `fully indexed by using the 'full(${quoteName(name)})' modifier`,
    );
  }
  if (!frozenCollection && part === 'full')
    throw invalid('full() indexes can only be created on frozen collections');
  if (!isCollection(type) && part) {
    throw invalid(
      `Cannot create ${part}() index on ${name}. Non-collection columns only support simple indexes`,
    );
  }
  if (type.kind !== 'map' && (part === 'keys' || part === 'entries')) {
    throw invalid(`Cannot create index on ${part} of column ${name} with non-map type`);
  }
  if (type.kind === 'udt' && isMultiCell(type))
    throw invalid(`Cannot create index on non-frozen UDT column ${name}`);
}
