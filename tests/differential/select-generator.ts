import type { Column, Table } from '@cql-explain/planner/internal';
import { isCollection, NATIVE } from '@cql-explain/values/internal';
import type { Statement } from './connection.ts';
import type { RowLiterals } from './data-generator.ts';
import { literalsOf } from './literals.ts';
import { Markers } from './markers.ts';
import type { Random } from './random.ts';
import { nameOf, WhereGenerator } from './where-generator.ts';

const SUMMABLE = new Set(['int', 'bigint', 'smallint', 'tinyint', 'varint', 'decimal', 'counter']);

/** One SELECT, with its values and page size. About a third are meant to be refused. */
export function generateSelect(random: Random, table: Table, rows: readonly RowLiterals[]): Statement {
  const markers = new Markers();
  const bound = random.chance(0.45);
  const where = new WhereGenerator(random, table, random.pick(rows), bound ? markers : undefined);
  const limit = (): string =>
    where.term(NATIVE.int, random.chance(0.03) ? random.pick(['0', '1001']) : `${random.int(1, 9)}`);
  const { relations, filters, namesPartitions } = generateWhere(random, table, where);

  const vectors = table.regularColumns.filter(({ type }) => type.kind === 'vector');
  const ann =
    vectors.length > 0 && random.chance(table.indexes.length > 0 ? 0.12 : 0.01)
      ? random.pick(vectors)
      : undefined;
  const grouped = random.chance(ann ? 0.02 : 0.12);
  const distinct = random.chance(relations.length <= table.partitionKey.length ? 0.14 : 0.02);
  const orderings = ann
    ? [
        `${nameOf(ann)} ANN OF ${where.term(ann.type, random.pick(literalsOf(ann.type)))}${random.chance(0.03) ? ' DESC' : ''}`,
      ]
    : random.chance(namesPartitions ? 0.3 : 0.03)
      ? generateOrder(random, table)
      : [];

  const clause = (keyword: string, parts: readonly string[], separator = ', '): string =>
    parts.length > 0 ? ` ${keyword} ${parts.join(separator)}` : '';
  const text = [
    `SELECT ${random.chance(0.06) ? 'JSON ' : ''}`,
    distinct ? `DISTINCT ${distinctColumns(random, table)}` : generateSelection(random, table, grouped),
    ` FROM ${table.name}`,
    clause('WHERE', random.chance(0.3) ? random.shuffled(relations) : relations, ' AND '),
    clause('GROUP BY', grouped ? generateGroups(random, table) : []),
    clause('ORDER BY', orderings),
    clause('PER PARTITION LIMIT', random.chance(ann || distinct ? 0.03 : 0.12) ? [limit()] : []),
    clause('LIMIT', random.chance(ann ? 0.95 : 0.25) ? [limit()] : []),
    random.chance(filters ? 0.6 : 0.12) ? ' ALLOW FILTERING' : '',
  ].join('');
  return {
    ...markers.finish(text),
    prepare: random.chance(bound ? 0.8 : 0.15),
    pageSize: random.chance(0.3) ? undefined : random.pick([1, 2, 3, 7, 5000]),
    consistency: random.chance(0.9)
      ? 'ONE'
      : random.pick(['QUORUM', 'ALL', 'LOCAL_ONE', 'LOCAL_QUORUM', 'EACH_QUORUM', 'SERIAL', 'ANY']),
  };
}

function generateWhere(
  random: Random,
  table: Table,
  where: WhereGenerator,
): { relations: string[]; filters: boolean; namesPartitions: boolean } {
  const hasIndexes = table.indexes.length > 0;
  const named = random.chance(hasIndexes ? 0.42 : 0.6);
  const key = named
    ? [...where.wholeKey(random.pick([0, 0, 0.7])), ...(random.chance(0.06) ? where.tokenRange() : [])]
    : random.weighted([
        [12, () => []],
        [4, () => where.tokenRange()],
        [3, () => where.partOfKey()],
        [1, () => [...where.partOfKey(), ...where.tokenRange()]],
      ]);
  const sliced = table.clustering.length > 0 && random.chance(named ? 0.55 : 0.15);
  const loose =
    table.clustering.length > 0 && random.chance(sliced ? 0.05 : 0.15) ? where.anyOnClustering() : [];
  const indexed =
    hasIndexes && random.chance(named ? 0.3 : 0.7)
      ? random.times(1, random.pick([1, 1, 3]), () => where.indexed())
      : [];
  const columns = random.chance(0.25)
    ? random.some([...table.staticColumns, ...table.regularColumns], 1, random.pick([1, 1, 2]))
    : [];
  const others = columns.flatMap((column) => where.anyOn(column));
  return {
    relations: [...key, ...(sliced ? where.slice() : []), ...loose, ...indexed.flat(), ...others],
    filters: loose.length + others.length > 0 || indexed.length > 1 || (!named && (sliced || key.length > 0)),
    namesPartitions: named && indexed.length === 0,
  };
}

function generateSelection(random: Random, table: Table, grouped: boolean): string {
  const columns = [...table.columns.values()];
  const some = (make: (column: Column) => string): string => random.some(columns, 1, 4).map(make).join(', ');
  return random.weighted([
    [grouped ? 2 : 10, () => '*'],
    [5, () => some(nameOf)],
    [3, () => some((column) => selectorOn(random, table, column))],
    [grouped ? 10 : 2, () => some((column) => aggregateOn(random, column))],
    [table.staticColumns.length > 0 ? 1 : 0, () => distinctColumns(random, table)],
  ]);
}

function selectorOn(random: Random, table: Table, column: Column): string {
  const name = nameOf(column);
  const { type } = column;
  const choices = [
    `${name} AS alias`,
    // Cassandra names this column by the spelling that first reached the node for its type.
    `toJson(${name}) AS as_json`,
    `token(${table.partitionKey.map(nameOf).join(', ')})`,
  ];
  if (column.position < 0 && !table.counter)
    choices.push(`writetime(${name})`, `maxwritetime(${name})`, `ttl(${name})`);
  if (SUMMABLE.has(type.kind)) choices.push(`CAST(${name} AS text)`, `${name} + ${name}`, `-${name}`);
  if (type.kind === 'udt') choices.push(`${name}.label`, `${name}.x`);
  if (isCollection(type)) choices.push(`collection_count(${name})`);
  if (type.kind === 'set' || type.kind === 'map') {
    const key = random.pick(literalsOf(type.kind === 'set' ? type.element : type.key));
    // Cassandra would name the column with the fields of a UDT in hash order.
    const alias = key.startsWith('{') ? ' AS part' : '';
    choices.push(...[key, `.. ${key}`, `${key} ..`].map((part) => `${name}[${part}]${alias}`));
  }
  return random.chance(0.01) ? 'nonesuch' : random.pick(choices);
}

function aggregateOn(random: Random, column: Column): string {
  const name = nameOf(column);
  const functions = ['count', 'min', 'max', ...(SUMMABLE.has(column.type.kind) ? ['sum', 'avg'] : [])];
  return random.pick([
    name,
    'count(*)',
    `${random.pick(functions)}(${name})`,
    `${random.pick(functions)}(${name})`,
  ]);
}

function distinctColumns(random: Random, table: Table): string {
  const key = random.chance(0.85) ? table.partitionKey : random.some([...table.columns.values()], 1, 2);
  return [...key, ...random.some(table.staticColumns, 0, 2)].map(nameOf).join(', ');
}

function generateGroups(random: Random, table: Table): string[] {
  const key = [...table.partitionKey, ...table.clustering];
  if (random.chance(0.1)) return random.some([...table.columns.values()], 1, 2).map(nameOf);
  const end = random.int(random.chance(0.9) ? table.partitionKey.length : 1, key.length);
  return key.slice(random.chance(0.8) ? 0 : random.int(0, end - 1), end).map((column, position, all) => {
    const floors =
      position === all.length - 1 && ['timestamp', 'timeuuid', 'time'].includes(column.type.kind);
    return floors && random.chance(0.6)
      ? `floor(${nameOf(column)}, 1h${column.type.kind === 'time' ? '' : ", '1900-01-01'"})`
      : nameOf(column);
  });
}

function generateOrder(random: Random, table: Table): string[] {
  const { clustering } = table;
  if (random.chance(0.08)) return random.some([...table.columns.values()], 1, 2).map(nameOf);
  const reversed = random.chance(0.65);
  const start = random.chance(0.8) ? 0 : 1;
  return clustering.slice(start, start + random.int(1, 3)).map((column) => {
    const descending = (column.descending !== reversed) !== random.chance(0.05);
    return `${nameOf(column)} ${descending ? 'DESC' : 'ASC'}`;
  });
}
