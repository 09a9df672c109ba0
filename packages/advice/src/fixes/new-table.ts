import { quoteName, type Relation, type SelectStatement } from '@cql-explain/grammar';
import { parseRelations } from '@cql-explain/grammar/internal';
import { type Column, isPrimaryKey, qualifiedName, type Table } from '@cql-explain/planner/internal';
import { NATIVE, typeToCql } from '@cql-explain/values/internal';
import type { SelectFacts } from '../facts.ts';
import { freeName, pasteable, planOf, schemaAfter } from './statements.ts';

export type KeyColumn = Pick<Column, 'name' | 'type' | 'descending'>;

export interface NewKey {
  readonly partitionKey: readonly KeyColumn[];
  /** The columns that must come first. The rest of the old key follows, so that rows stay distinct. */
  readonly clustering: readonly KeyColumn[];
}

export interface NewTable {
  /** `PRIMARY KEY (…)`. */
  readonly primaryKey: string;
  /** Its CREATE TABLE, then the statement for reading it. */
  readonly cql: readonly string[];
}

/** A copy of the table under another key. Undefined unless it answers the statement without filtering. */
export function newTable(
  facts: SelectFacts,
  nameParts: readonly string[],
  key: NewKey,
  where: readonly Relation[],
): NewTable | undefined {
  const { schema, table, statement, keyspace } = facts;
  const name = freeName(facts, table, nameParts);
  const keyColumns = firstOfEachName([
    ...key.partitionKey,
    ...key.clustering,
    ...table.partitionKey,
    ...table.clustering,
  ]);
  const partitionKey = firstOfEachName(key.partitionKey);
  const clustering = keyColumns.slice(partitionKey.length);
  const partition = partitionKey.length === 1 ? names(partitionKey) : `(${names(partitionKey)})`;
  const primaryKey = `PRIMARY KEY (${[partition, ...clustering.map((column) => quoteName(column.name))].join(', ')})`;
  const others = [...table.columns.values()].filter((column) => !isPrimaryKey(column));
  const columns = firstOfEachName([...keyColumns, ...others]).map(
    (column) => `${quoteName(column.name)} ${typeToCql(column.type)}${maskOf(table, column)}`,
  );
  const create = `CREATE TABLE ${qualifiedName(table.keyspace, name)} (${columns.join(', ')}, ${primaryKey})${optionsOf(table, clustering)};`;

  const read: SelectStatement = {
    ...statement,
    table: { ...statement.table, name },
    where,
    allowFiltering: false,
  };
  const after = schemaAfter(schema, [create]);
  const plan = after && planOf(read, { schema: after, keyspace });
  const direct = plan?.reach === 'partition' || plan?.reach === 'partitions';
  return direct ? { primaryKey, cql: [create, pasteable(read, facts)] } : undefined;
}

/** A date column that the table lacks, and the condition that picks today's partition by it. */
export function dayBucket(table: Table): { column: KeyColumn; today: readonly Relation[] } {
  const name = freeColumnName(table, 'day');
  return {
    column: { name, type: NATIVE.date, descending: false },
    today: parseRelations(`${quoteName(name)} = toDate(now())`),
  };
}

export function freeColumnName(table: Table, wanted: string): string {
  return table.columns.has(wanted) ? freeColumnName(table, `${wanted}_key`) : wanted;
}

/** A copy must not show what the original hides. The original's arguments are literals, which REDACT keeps out. */
function maskOf(table: Table, { name }: KeyColumn): string {
  return table.columns.get(name)?.mask ? ' MASKED WITH DEFAULT' : '';
}

function optionsOf({ options: { defaultTimeToLive } }: Table, clustering: readonly KeyColumn[]): string {
  const order = clustering.map(({ name, descending }) => `${quoteName(name)} ${descending ? 'DESC' : 'ASC'}`);
  const options = [
    ...(clustering.some(({ descending }) => descending) ? [`CLUSTERING ORDER BY (${order.join(', ')})`] : []),
    ...(defaultTimeToLive > 0 ? [`default_time_to_live = ${defaultTimeToLive}`] : []),
  ];
  return options.length === 0 ? '' : ` WITH ${options.join(' AND ')}`;
}

function firstOfEachName(columns: readonly KeyColumn[]): KeyColumn[] {
  return columns.filter((column, at) => columns.findIndex(({ name }) => name === column.name) === at);
}

function names(columns: readonly KeyColumn[]): string {
  return columns.map(({ name }) => quoteName(name)).join(', ');
}
