import type { Keyspace, Table } from '@cql-explain/planner/internal';
import { quoteName } from '@cql-explain/values/internal';
import type { Random } from '../differential/random.ts';

// Few names, so that statements meet what earlier ones made, dropped and renamed.
// A table that takes a view's name is left out: Cassandra fails on it with a server error.
const TABLES = ['t1', 't2', 't3', '"T4"'];
const VIEWS = ['v1', 'v2', '"V3"'];
const COLUMNS = ['a', 'b', 'c', 'd', 'e', 'f', '"G"', '"h i"', 'value'];
const TYPES = ['u1', 'u2', '"U3"'];
const INDEXES = ['i1', 'i2', '"I3"', 't1_b_idx'];
const NATIVES =
  'ascii bigint blob boolean date decimal double duration float inet int smallint text time timestamp timeuuid tinyint uuid varchar varint'.split(
    ' ',
  );
const OPTIONS = [
  "comment = 'made up'",
  'gc_grace_seconds = 0',
  'gc_grace_seconds = 3600',
  'default_time_to_live = 0',
  'default_time_to_live = 60',
  "compaction = {'class': 'LeveledCompactionStrategy'}",
  "compression = {'enabled': false}",
  "caching = {'keys': 'NONE'}",
  "speculative_retry = '50ms'",
];
const MASKS = [
  'DEFAULT',
  'mask_null()',
  'mask_inner(1, 1)',
  'mask_hash()',
  'mask_replace(1)',
  "mask_replace('x')",
];
const INDEX_CLASSES = [
  '',
  " USING 'sai'",
  " USING 'sai' WITH OPTIONS = {'case_sensitive': false}",
  " USING 'org.apache.cassandra.index.sasi.SASIIndex'",
  " USING 'org.apache.cassandra.index.sasi.SASIIndex' WITH OPTIONS = {'mode': 'SPARSE'}",
];

/** Schema statements that mostly suit the keyspace as it stands, and often just miss. */
export class DdlGenerator {
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  next(keyspace: Keyspace): string {
    const random = this.#random;
    const tables = [...keyspace.tables.values()].filter(({ name }) => name !== 'anchor');
    const bases = tables.filter((table) => !table.view);
    if (bases.length === 0) return this.#createTable(keyspace);
    const table = random.pick(random.chance(0.9) ? bases : tables);
    const name = quoteName(table.name);
    const indexes = [...INDEXES, ...table.indexes.map((index) => quoteName(index.name))];
    return random.weighted([
      [5, () => this.#createTable(keyspace)],
      [12, () => `ALTER TABLE ${name} ${this.#tableChange(table, keyspace)}`],
      [2, () => `DROP TABLE ${this.#maybe('IF EXISTS ')}${random.pick(TABLES)}`],
      [7, () => this.#createIndex(table)],
      [2, () => `DROP INDEX ${this.#maybe('IF EXISTS ')}${random.pick(indexes)}`],
      [4, () => this.#createView(table)],
      [1, () => `ALTER MATERIALIZED VIEW ${random.pick(VIEWS)} WITH ${random.pick(OPTIONS)}`],
      [3, () => `DROP MATERIALIZED VIEW ${this.#maybe('IF EXISTS ')}${random.pick(VIEWS)}`],
      [
        2,
        () =>
          `CREATE TYPE ${random.pick(TYPES)} (${random.some(COLUMNS, 1, 3).map((field) => `${field} ${this.#type(keyspace)}`)})`,
      ],
      [2, () => `ALTER TYPE ${random.pick(TYPES)} ADD ${random.pick(COLUMNS)} ${this.#type(keyspace)}`],
      [1, () => `ALTER TYPE ${random.pick(TYPES)} RENAME ${random.pick(COLUMNS)} TO ${random.pick(COLUMNS)}`],
      [1, () => `DROP TYPE ${random.pick(TYPES)}`],
    ]);
  }

  #maybe(text: string, probability = 0.2): string {
    return this.#random.chance(probability) ? text : '';
  }

  #type(keyspace: Keyspace, depth = 0): string {
    const random = this.#random;
    const inner = () => this.#type(keyspace, depth + 1);
    const frozen = (type: string) => (random.chance(depth > 0 ? 0.9 : 0.4) ? `frozen<${type}>` : type);
    const userTypes = [...keyspace.types.keys()].map(quoteName);
    return random.weighted([
      [6 + depth * 8, () => random.pick(['int', 'text', 'blob', 'bigint'])],
      [6 + depth * 8, () => random.pick(NATIVES)],
      [2, () => frozen(`${random.pick(['list', 'set'])}<${inner()}>`)],
      [2, () => frozen(`map<${inner()}, ${inner()}>`)],
      [1, () => `tuple<${random.times(1, 2, inner)}>`],
      [1, () => `vector<${random.chance(0.6) ? 'float' : inner()}, ${random.int(1, 3)}>`],
      [userTypes.length > 0 ? 3 : 0, () => frozen(random.pick(userTypes))],
    ]);
  }

  #column(table: Table): string {
    return this.#random.chance(0.9)
      ? quoteName(this.#random.pick([...table.columns.keys()]))
      : this.#random.pick(COLUMNS);
  }

  /** A PRIMARY KEY of these columns, and the table options that may go with it. */
  #key(columns: readonly string[]): { key: string; options: string[] } {
    const random = this.#random;
    const split = random.int(1, Math.min(2, columns.length));
    const clustering = columns.slice(split);
    const ordered = random.chance(0.9) ? clustering : random.some(columns, 1, 2);
    const order = ordered.map((column) => `${column} ${random.pick(['ASC', 'DESC'])}`);
    return {
      key: `PRIMARY KEY (${[`(${columns.slice(0, split)})`, ...clustering]})`,
      options: [
        ...(order.length > 0 && random.chance(0.5) ? [`CLUSTERING ORDER BY (${order})`] : []),
        ...(random.chance(0.3) ? [random.pick(OPTIONS)] : []),
      ],
    };
  }

  #createTable(keyspace: Keyspace): string {
    const random = this.#random;
    const columns = random.some(COLUMNS, 2, 7);
    const keyLength = random.int(1, Math.min(4, columns.length));
    const counters = random.chance(0.07);
    const definitions = columns.map((name, at) => {
      const type = counters && at >= keyLength ? 'counter' : this.#type(keyspace, at < keyLength ? 1 : 0);
      return `${name} ${type}${this.#maybe(' static', at < keyLength ? 0.01 : 0.1)}${this.#maybe(' MASKED WITH DEFAULT', 0.04)}`;
    });
    const { key, options } = this.#key(columns.slice(0, keyLength));
    if (random.chance(0.12)) options.push('COMPACT STORAGE');
    const name = `${this.#maybe('IF NOT EXISTS ')}${random.pick(TABLES)}`;
    return `CREATE TABLE ${name} (${definitions.join(', ')}, ${key})${withClause(options)}`;
  }

  #tableChange(table: Table, keyspace: Keyspace): string {
    const random = this.#random;
    const dropped = [...table.droppedColumns.keys()].map(quoteName);
    const fresh = () => random.pick(dropped.length > 0 && random.chance(0.7) ? dropped : COLUMNS);
    return random.weighted([
      [
        6,
        () =>
          `ADD ${this.#maybe('IF NOT EXISTS ')}${fresh()} ${table.counter ? 'counter' : this.#type(keyspace)}${this.#maybe(' static', 0.1)}`,
      ],
      [5, () => `DROP ${this.#maybe('IF EXISTS ')}${this.#column(table)}`],
      [2, () => `RENAME ${this.#column(table)} TO ${random.pick(COLUMNS)}`],
      [
        1,
        () =>
          `ALTER ${this.#column(table)} ${random.chance(0.8) ? `MASKED WITH ${random.pick(MASKS)}` : 'DROP MASKED'}`,
      ],
      [1, () => `WITH ${random.pick(OPTIONS)}`],
    ]);
  }

  #createIndex(table: Table): string {
    const random = this.#random;
    const column = this.#column(table);
    const target = random.chance(0.75)
      ? column
      : `${random.pick(['keys', 'values', 'entries', 'full'])}(${column})`;
    const name = `${this.#maybe('IF NOT EXISTS ')}${this.#maybe(`${random.pick(INDEXES)} `, 0.3)}`;
    return `CREATE INDEX ${name}ON ${quoteName(table.name)} (${target})${random.pick(INDEX_CLASSES)}`;
  }

  #createView(table: Table): string {
    const random = this.#random;
    const quoted = (columns: Table['clustering']) => columns.map((column) => quoteName(column.name));
    const others = quoted(table.regularColumns);
    const keyColumns = random.shuffled([
      ...quoted(table.partitionKey),
      ...quoted(table.clustering),
      ...random.some(others, 0, random.chance(0.9) ? 1 : 2),
    ]);
    const where = keyColumns
      .filter((_, at) => at === 0 || random.chance(0.97))
      .map(
        (column) =>
          `${column} ${random.chance(0.9) ? 'IS NOT NULL' : random.pick(['= 1', "> 'a'", 'IN (1, 2)'])}`,
      );
    const selected = random.chance(0.5) ? '*' : [...keyColumns, ...random.some(others, 0, 2)].join(', ');
    const { key, options } = this.#key(keyColumns);
    const view = `${this.#maybe('IF NOT EXISTS ')}${random.pick(VIEWS)}`;
    return `CREATE MATERIALIZED VIEW ${view} AS SELECT ${selected} FROM ${quoteName(table.name)} WHERE ${where.join(' AND ')} ${key}${withClause(options)}`;
  }
}

function withClause(options: readonly string[]): string {
  return options.length > 0 ? ` WITH ${options.join(' AND ')}` : '';
}
