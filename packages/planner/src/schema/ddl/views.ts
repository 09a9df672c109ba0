import {
  type AlterViewStatement,
  type CreateViewStatement,
  type DropViewStatement,
  markersOf,
  type Relation,
} from '@cql-explain/grammar';
import { printSelector } from '@cql-explain/grammar/internal';
import { invalid } from '../../errors.ts';
import { resolveConditions, restrict } from '../../select/index.ts';
import { writtenName } from '../../written-name.ts';
import { newTable } from '../build.ts';
import { findColumn, isPrimaryKey } from '../lookup.ts';
import type { Column, Table } from '../model.ts';
import { prepareTableOptions } from '../options/table-options.ts';
import { droppedTable } from './alter-table.ts';
import { checkKeyType } from './create-table.ts';
import {
  existingKeyspace,
  firstRepeated,
  type Outcome,
  propertiesOf,
  type Step,
  skipOrRefuse,
  tableOutcome,
  termScope,
} from './step.ts';
import { checkTable, newTableId, tableExists } from './table-rules.ts';
import { whereText } from './view-filter.ts';

const GC_GRACE_REASON =
  'since this value is used to TTL undelivered updates. Setting gc_grace_seconds too low might cause ' +
  'undelivered updates to expire before being replayed.';
const TTL_REASON =
  'Data in a materialized view always expire at the same time than the corresponding data in the parent table.';

export function createView(statement: CreateViewStatement, step: Step): Outcome {
  const { name } = statement.view;
  checkForm(statement, step);
  step.warn('Materialized views are experimental and are not recommended for production use.');
  const keyspace = existingKeyspace(step);
  const base = keyspace.tables.get(statement.table.name);
  if (!base || base.view) throw invalid(`Base table '${statement.table.name}' doesn't exist`);
  const existing = keyspace.tables.get(name);
  if (existing) {
    if (!existing.view) {
      throw invalid(`Cannot create materialized view '${name}' - a table with the same name already exists`);
    }
    if (statement.ifNotExists) return undefined;
    throw tableExists(keyspace.name, name);
  }
  if (base.counter) throw invalid('Materialized views are not supported on counter tables');
  if (base.options.gcGraceSeconds === 0) {
    throw invalid(
      `Cannot create materialized view '${name}' for base table '${base.name}' with gc_grace_seconds of 0, ${GC_GRACE_REASON}`,
    );
  }

  const columns = applyKey(selectedColumns(statement, base), statement, base);
  checkWhere(statement, base, step);
  const properties = propertiesOf(statement.properties);
  const options = prepareTableOptions(properties, step.offline);
  if (options.defaultTimeToLive !== 0) {
    throw invalid(`Cannot set default_time_to_live for a materialized view. ${TTL_REASON}`);
  }
  const view = {
    baseTable: base.name,
    where: whereText(statement.where),
    includesAllColumns: statement.columns === '*',
  };
  const id = newTableId(name, properties, step);
  const table = checkTable(newTable({ id, keyspace: keyspace.name, name, options, view }, columns));
  return tableOutcome(keyspace, 'CREATED', table);
}

export function alterView(statement: AlterViewStatement, step: Step): Outcome {
  const view = step.keyspace?.tables.get(statement.view.name);
  if (!step.keyspace || !view?.view) return missingView(statement, step);
  const options = prepareTableOptions(propertiesOf(statement.properties), step.offline, view.options);
  if (options.gcGraceSeconds === 0) {
    throw invalid(`Cannot alter gc_grace_seconds of a materialized view to 0, ${GC_GRACE_REASON}`);
  }
  if (options.defaultTimeToLive > 0) {
    throw invalid(
      `Forbidden default_time_to_live detected for a materialized view. ${TTL_REASON} ` +
        'default_time_to_live must be set to zero, see CASSANDRA-12868 for more information',
    );
  }
  return tableOutcome(step.keyspace, 'UPDATED', checkTable({ ...view, options }));
}

export function dropView(statement: DropViewStatement, step: Step): Outcome {
  if (!step.keyspace?.tables.get(statement.view.name)?.view) return missingView(statement, step);
  return droppedTable(step.keyspace, statement.view.name);
}

function missingView(statement: AlterViewStatement | DropViewStatement, step: Step): Outcome {
  return skipOrRefuse(
    statement.ifExists,
    `Materialized view '${step.keyspaceName}.${statement.view.name}' doesn't exist`,
  );
}

function checkForm(statement: CreateViewStatement, step: Step): void {
  const repeated = firstRepeated(statement.clusteringOrder.map((order) => order.column));
  if (repeated !== undefined) {
    throw invalid(
      `Duplicate column '${repeated}' in CLUSTERING ORDER BY clause for view '${writtenName(statement.view)}'`,
    );
  }
  if ((statement.table.keyspace ?? step.keyspaceName) !== step.keyspaceName) {
    throw invalid('Cannot create a materialized view on a table in a different keyspace');
  }
  if (markersOf(statement).length > 0) {
    throw invalid('Bind variables are not allowed in CREATE MATERIALIZED VIEW statements');
  }
}

function selectedColumns(statement: CreateViewStatement, base: Table): Column[] {
  const columns =
    statement.columns === '*'
      ? [...base.columns.values()]
      : statement.columns.map(({ selector, alias }) => {
          const got = `when defining a materialized view (got ${printSelector(selector)})`;
          if (alias !== undefined) throw invalid(`Cannot use aliases ${got}`);
          if (selector.kind !== 'column') throw invalid(`Can only select columns by name ${got}`);
          return findColumn(base, selector.name);
        });
  // Cassandra keeps the columns of a compact table without clustering as static ones.
  const allStatic = base.compact && base.clustering.length === 0;
  const shared = columns.find(
    (column) => column.kind === 'static' || (allStatic && column.kind === 'regular'),
  );
  if (shared) {
    throw invalid(
      `Cannot include static column '${shared.name}' in materialized view '${statement.view.name}'`,
    );
  }
  return columns;
}

function applyKey(selected: readonly Column[], statement: CreateViewStatement, base: Table): Column[] {
  const view = `materialized view '${statement.view.name}'`;
  const { partitionKey, clustering } = statement.primaryKey;
  const orders = new Map(
    statement.clusteringOrder.map((order) => [order.column, order.direction === 'desc']),
  );
  const columns = new Map<string, Column>(
    selected.map((column) => [column.name, { ...column, kind: 'regular', position: -1, descending: false }]),
  );
  const place = (name: string, kind: 'partition-key' | 'clustering', position: number): void => {
    const column = columns.get(name);
    if (!column) throw invalid(`Unknown column '${name}' referenced in PRIMARY KEY for ${view}`);
    if (isPrimaryKey(column)) throw invalid(`Duplicate column '${name}' in PRIMARY KEY clause for ${view}`);
    checkKeyType(column);
    const descending = kind === 'clustering' && (orders.get(name) ?? findColumn(base, name).descending);
    columns.set(name, { ...column, kind, position, descending });
  };
  for (const [position, name] of partitionKey.entries()) place(name, 'partition-key', position);
  for (const [position, name] of clustering.entries()) place(name, 'clustering', position);

  const ordered = [...orders.keys()];
  if (
    ordered.length > 0 &&
    (ordered.length !== clustering.length || ordered.some((name, at) => name !== clustering[at]))
  ) {
    throw invalid('Clustering key columns must exactly match columns in CLUSTERING ORDER BY directive');
  }
  const key = [...partitionKey, ...clustering];
  const missing = [...base.partitionKey, ...base.clustering, ...base.hiddenColumns.filter(isPrimaryKey)]
    .map(({ name }) => name)
    .filter((name) => !key.includes(name));
  if (missing.length > 0) {
    throw invalid(
      `Cannot create ${view} without primary key columns ${missing.join(', ')} from base table '${base.name}'`,
    );
  }
  const promoted = key.filter((name) => !isPrimaryKey(findColumn(base, name)));
  if (promoted.length > 1) {
    throw invalid(
      `Cannot include more than one non-primary key column in materialized view primary key (got ${promoted.join(', ')})`,
    );
  }
  return [...columns.values()];
}

function columnsOf(relation: Relation): readonly string[] {
  if ('column' in relation) return [relation.column];
  return 'columns' in relation ? relation.columns : [];
}

function checkWhere({ where, view, primaryKey }: CreateViewStatement, base: Table, step: Step): void {
  if (where.some((relation) => relation.kind === 'token')) {
    throw invalid('Cannot use token relation when defining a materialized view');
  }
  if (where.some((relation) => relation.kind === 'index-expression')) {
    throw invalid(
      `WHERE clause for materialized view '${view.name}' cannot contain custom index expressions`,
    );
  }
  const restricted = new Set(where.flatMap(columnsOf).map((name) => findColumn(base, name).name));
  const filters = where.filter((relation) => relation.kind !== 'is-not-null');
  if (filters.length > 0)
    restrict(base, resolveConditions(filters, base, termScope(step, base.name)), 'view');

  const free = [...primaryKey.partitionKey, ...primaryKey.clustering].filter((name) => !restricted.has(name));
  if (free.length > 0) {
    throw invalid(
      `Primary key columns ${free.join(', ')} must be restricted with 'IS NOT NULL' or otherwise`,
    );
  }
  const filtered = new Set(
    filters.flatMap(columnsOf).filter((name) => !isPrimaryKey(findColumn(base, name))),
  );
  if (filtered.size > 0) {
    throw invalid(
      `Non-primary key columns can only be restricted with 'IS NOT NULL' (got: ${[...filtered].join(',')} restricted illegally)`,
    );
  }
}
