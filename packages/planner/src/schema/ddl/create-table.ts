import type { CreateTableStatement, PrimaryKey } from '@cql-explain/grammar';
import { isMultiCell, referencesDuration, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { writtenName } from '../../written-name.ts';
import { compareNames, newTable } from '../build.ts';
import { hiddenColumnsFor } from '../compact.ts';
import { isPrimaryKey } from '../lookup.ts';
import type { Column } from '../model.ts';
import { listText } from '../options/properties.ts';
import { prepareTableOptions, readOptions } from '../options/table-options.ts';
import {
  existingKeyspace,
  firstRepeated,
  type Outcome,
  propertiesOf,
  type Step,
  tableOutcome,
} from './step.ts';
import {
  checkTable,
  defineColumn,
  hasNestedCells,
  newTableId,
  STATIC_NEEDS_CLUSTERING,
  tableExists,
} from './table-rules.ts';

export function createTable(statement: CreateTableStatement, step: Step): Outcome {
  const { name } = statement.table;
  const key = checkForm(statement);
  const properties = propertiesOf(statement.properties);
  readOptions(properties, step.offline);
  const keyspace = existingKeyspace(step);
  if (keyspace.tables.has(name)) {
    if (statement.ifNotExists) return undefined;
    throw tableExists(keyspace.name, name);
  }

  const options = prepareTableOptions(properties, step.offline);
  const defined = statement.columns.map((definition) => defineColumn(definition, name, step));
  if (defined.some(hasNestedCells)) {
    throw invalid('Non-frozen UDTs with nested non-frozen collections are not supported');
  }
  const columns = applyKey(defined, key, statement);
  checkClusteringOrder(statement, key);
  const others = columns.filter((column) => !isPrimaryKey(column));
  if (statement.compactStorage) checkCompact(others, key);
  if (key.clustering.length === 0 && others.some((column) => column.kind === 'static')) {
    throw invalid(STATIC_NEEDS_CLUSTERING);
  }
  const counters = others.filter((column) => column.type.kind === 'counter').length;
  if (counters > 0 && counters < others.length) {
    throw invalid('Cannot mix counter and non counter columns in the same table');
  }
  if (counters > 0 && options.defaultTimeToLive > 0) {
    throw invalid('Cannot set default_time_to_live on a table with counters');
  }

  const compact = statement.compactStorage;
  const hiddenColumns = compact ? hiddenColumnsFor(columns) : [];
  const id = newTableId(name, properties, step);
  const table = newTable({ id, keyspace: keyspace.name, name, options, compact, hiddenColumns }, columns);
  return tableOutcome(keyspace, 'CREATED', checkTable(table));
}

/** What Cassandra refuses before it looks at the schema. */
function checkForm(statement: CreateTableStatement): PrimaryKey {
  const table = writtenName(statement.table);
  const column = firstRepeated(statement.columns.map(({ name }) => name));
  if (column !== undefined) throw invalid(`Duplicate column '${column}' declaration for table '${table}'`);
  const [key, second] = statement.primaryKeys;
  if (second) throw invalid(`Multiple PRIMARY KEY specified for table '${table}' (exactly one required)`);
  const ordered = firstRepeated(statement.clusteringOrder.map((order) => order.column));
  if (ordered !== undefined) {
    throw invalid(`Duplicate column '${ordered}' in CLUSTERING ORDER BY clause for table '${table}'`);
  }
  if (!key) throw invalid(`No PRIMARY KEY specifed for table '${table}' (exactly one required)`);
  return key;
}

function applyKey(defined: readonly Column[], key: PrimaryKey, statement: CreateTableStatement): Column[] {
  const table = statement.table.name;
  const columns = new Map(defined.map((column) => [column.name, column]));
  const place = (name: string, kind: 'partition-key' | 'clustering', position: number): void => {
    const column = columns.get(name);
    if (!column) throw invalid(`Unknown column '${name}' referenced in PRIMARY KEY for table '${table}'`);
    if (isPrimaryKey(column))
      throw invalid(`Duplicate column '${name}' in PRIMARY KEY clause for table '${table}'`);
    checkKeyType(column);
    if (column.kind === 'static') throw invalid(`Static column '${name}' cannot be part of the PRIMARY KEY`);
    const descending = statement.clusteringOrder.some(
      (order) => order.column === name && order.direction === 'desc',
    );
    columns.set(name, { ...column, kind, position, descending });
  };
  for (const [position, name] of key.partitionKey.entries()) place(name, 'partition-key', position);
  for (const [position, name] of key.clustering.entries()) place(name, 'clustering', position);
  return [...columns.values()];
}

export function checkKeyType({ name, type }: Column): void {
  const where = `for PRIMARY KEY column '${name}'`;
  if (isMultiCell(type)) {
    const kind = type.kind === 'udt' ? 'user-defined' : 'collection';
    throw invalid(`Invalid non-frozen ${kind} type ${typeToCql(type)} ${where}`);
  }
  if (type.kind === 'counter') throw invalid(`counter type is not supported ${where}`);
  if (referencesDuration(type)) throw invalid(`duration type is not supported ${where}`);
}

function checkClusteringOrder(statement: CreateTableStatement, key: PrimaryKey): void {
  const ordered = statement.clusteringOrder.map((order) => order.column);
  const strangers = ordered.filter((name) => !key.clustering.includes(name));
  if (strangers.length > 0) {
    throw invalid(
      'Only clustering key columns can be defined in CLUSTERING ORDER directive: ' +
        `${listText(strangers)} are not clustering columns`,
    );
  }
  const at = ordered.findIndex((name, position) => name !== key.clustering[position]);
  const expected = key.clustering[at];
  if (expected === undefined) return;
  throw invalid(
    ordered.includes(expected)
      ? 'The order of columns in the CLUSTERING ORDER directive must match that of the clustering columns ' +
          `(${expected} must appear before ${ordered[at]})`
      : `Missing CLUSTERING ORDER for column ${expected}`,
  );
}

function checkCompact(others: readonly Column[], key: PrimaryKey): void {
  if (others.some((column) => isMultiCell(column.type))) {
    throw invalid('Non-frozen collections and UDTs are not supported with COMPACT STORAGE');
  }
  if (others.some((column) => column.kind === 'static')) {
    throw invalid('Static columns are not supported in COMPACT STORAGE tables');
  }
  if (key.clustering.length === 0 && others.length === 0) {
    throw invalid('No definition found that is not part of the PRIMARY KEY');
  }
  if (key.clustering.length > 0 && others.length > 1) {
    const names = others.map((column) => column.name).sort(compareNames);
    throw invalid(
      'COMPACT STORAGE with composite PRIMARY KEY allows no more than one column not part of the PRIMARY KEY ' +
        `(got: ${names.join(', ')})`,
    );
  }
}
