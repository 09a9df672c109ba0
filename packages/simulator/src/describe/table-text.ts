import {
  type Column,
  compareNames,
  type DroppedColumn,
  qualifiedName,
  type Table,
  type ViewDefinition,
} from '@cql-explain/planner/internal';
import { quoteName, toLiteral, typeToCql } from '@cql-explain/values/internal';
import { optionClauses } from './option-text.ts';

function names(columns: Iterable<Column>): string {
  return [...columns].map((column) => quoteName(column.name)).join(', ');
}

function columnText(column: Column | DroppedColumn): string {
  const text = `${quoteName(column.name)} ${typeToCql(column.type)}${column.kind === 'static' ? ' static' : ''}`;
  if (!column.mask) return text;
  const { keyspace, name, arguments: values } = column.mask;
  return `${text} MASKED WITH ${keyspace}.${name}(${values.map(({ type, value }) => toLiteral(type, value)).join(', ')})`;
}

function keyText({ partitionKey, clustering }: Table): string {
  const partition = partitionKey.length > 1 ? `(${names(partitionKey)})` : names(partitionKey);
  return `PRIMARY KEY (${clustering.length > 0 ? `${partition}, ${names(clustering)}` : partition})`;
}

function storedClustering(table: Table): Column[] {
  return [...table.clustering, ...table.hiddenColumns].filter((column) => column.kind === 'clustering');
}

function withText(table: Table, internals: boolean): string {
  const order = storedClustering(table).map(
    ({ name, descending }) => `${quoteName(name)} ${descending ? 'DESC' : 'ASC'}`,
  );
  const clauses = [
    ...(table.compact ? ['COMPACT STORAGE'] : []),
    ...(internals ? [`ID = ${table.id}`] : []),
    ...(order.length > 0 ? [`CLUSTERING ORDER BY (${order.join(', ')})`] : []),
    ...optionClauses(table),
  ];
  return ` WITH ${clauses.join('\n    AND ')};`;
}

/** With `internals`, the statements also restore the table's id and its dropped columns. */
export function tableText(table: Table, internals: boolean): string {
  const name = qualifiedName(table.keyspace, table.name);
  const dropped = internals
    ? [...table.droppedColumns.values()].sort((a, b) => compareNames(a.name, b.name))
    : [];
  const inlineKey = table.partitionKey.length === 1 && storedClustering(table).length === 0;
  const lines = [
    ...[...table.partitionKey, ...table.clustering, ...table.staticColumns, ...table.regularColumns]
      .filter((column) => !internals || !table.droppedColumns.has(column.name))
      .map(
        (column) =>
          `${columnText(column)}${inlineKey && column.kind === 'partition-key' ? ' PRIMARY KEY' : ''}`,
      ),
    ...dropped.map(columnText),
    ...(inlineKey ? [] : [keyText(table)]),
  ];
  const definition = `TABLE ${name} (\n    ${lines.join(',\n    ')}\n)${withText(table, internals)}`;
  if (table.virtual) {
    return `/*\nWarning: Table ${name} is a virtual table and cannot be recreated with CQL.\nStructure, for reference:\nVIRTUAL ${definition}\n*/`;
  }
  const history = dropped.flatMap((column) => {
    const again = table.columns.get(column.name);
    return [
      `ALTER TABLE ${name} DROP ${quoteName(column.name)} USING TIMESTAMP ${column.droppedAt};`,
      ...(again ? [`ALTER TABLE ${name} ADD ${columnText(again)};`] : []),
    ];
  });
  const statements = [`CREATE ${definition}`, ...history].join('\n');
  if (!table.compact) return statements;
  return [
    '/*',
    `Warning: Table ${name} omitted because it has constructs not compatible with CQL (was created via legacy API).`,
    'Approximate structure, for reference:',
    '(this should not be used to reproduce this schema)',
    '',
    statements,
    '*/',
  ].join('\n');
}

export function viewText(table: Table, view: ViewDefinition, internals: boolean): string {
  const lines = [
    `CREATE MATERIALIZED VIEW ${qualifiedName(table.keyspace, table.name)} AS`,
    `SELECT ${view.includesAllColumns ? '*' : names(table.columns.values())}`,
    `FROM ${qualifiedName(table.keyspace, view.baseTable)}`,
    `WHERE ${view.where}`,
    keyText(table),
  ];
  return `${lines.join('\n    ')}\n${withText(table, internals)}`;
}
