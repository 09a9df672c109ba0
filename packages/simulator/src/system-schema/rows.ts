import {
  type Column,
  compareNames,
  EMPTY_TYPE,
  type Keyspace,
  maskArgumentText,
  type Schema,
  type Table,
  type TableOptions,
} from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import {
  encodeBigint,
  encodeBoolean,
  encodeDouble,
  encodeInt,
  encodeText,
  encodeUuid,
  packElements,
  packEntries,
  typeToCql,
} from '@cql-explain/values/internal';
import type { ComputedRow } from '../contracts/storage.ts';
import { flagsOf, storedColumns } from './compact.ts';

/** Text stands for its bytes. */
type Fields = Readonly<Record<string, string | Value>>;
type RowSource = (keyspace: Keyspace) => Fields[];

function textList(texts: readonly string[]): Buffer {
  return packElements(texts.map(encodeText));
}

function textMap(map: ReadonlyMap<string, string | Buffer>): Buffer {
  const entries = [...map].sort(([a], [b]) => compareNames(a, b));
  return packEntries(
    entries.map(([key, value]) => [encodeText(key), typeof value === 'string' ? encodeText(value) : value]),
  );
}

function perTable(rowsOf: (table: Table) => Fields[]): RowSource {
  return (keyspace) =>
    [...keyspace.tables.values()].flatMap((table) =>
      rowsOf(table).map((row) => ({ table_name: table.name, ...row })),
    );
}

/** Cassandra leaves its newer options null while they have their defaults, and `cdc` unless CDC is on. */
function optionFields(options: TableOptions): Fields {
  return {
    additional_write_policy: options.additionalWritePolicy,
    allow_auto_snapshot: options.allowAutoSnapshot ? null : encodeBoolean(false),
    bloom_filter_fp_chance: encodeDouble(options.bloomFilterFpChance),
    caching: textMap(options.caching),
    comment: options.comment,
    compaction: textMap(options.compaction),
    compression: textMap(options.compression),
    crc_check_chance: encodeDouble(options.crcCheckChance),
    dclocal_read_repair_chance: encodeDouble(0),
    default_time_to_live: encodeInt(options.defaultTimeToLive),
    extensions: textMap(options.extensions),
    gc_grace_seconds: encodeInt(options.gcGraceSeconds),
    incremental_backups: options.incrementalBackups ? null : encodeBoolean(false),
    max_index_interval: encodeInt(options.maxIndexInterval),
    memtable_flush_period_in_ms: encodeInt(options.memtableFlushPeriodInMs),
    min_index_interval: encodeInt(options.minIndexInterval),
    read_repair: options.readRepair,
    read_repair_chance: encodeDouble(0),
    speculative_retry: options.speculativeRetry,
  };
}

function columnFields({ name, kind, position, descending, type }: Column): Fields {
  const order = descending ? 'desc' : 'asc';
  return {
    column_name: name,
    column_name_bytes: name,
    clustering_order: kind === 'clustering' ? order : 'none',
    kind: kind.replace('-', '_'),
    position: encodeInt(position),
    type: type === EMPTY_TYPE ? 'empty' : typeToCql(type),
  };
}

function maskFields({ name, mask }: Column): Fields[] {
  if (!mask) return [];
  return [
    {
      column_name: name,
      function_keyspace: mask.keyspace,
      function_name: mask.name,
      function_argument_nulls: packElements(mask.arguments.map(({ value }) => encodeBoolean(value === null))),
      function_argument_types: textList(mask.arguments.map(({ type }) => typeToCql(type))),
      function_argument_values: textList(
        mask.arguments.map(({ type, value }) => (value ? maskArgumentText(type, value) : '')),
      ),
    },
  ];
}

const views: RowSource = ({ tables }) =>
  [...tables.values()].flatMap(({ name, id, view, options }) => {
    const base = view && tables.get(view.baseTable);
    if (!view || !base) return [];
    return {
      ...optionFields(options),
      view_name: name,
      id: encodeUuid(id),
      base_table_id: encodeUuid(base.id),
      base_table_name: base.name,
      include_all_columns: encodeBoolean(view.includesAllColumns),
      where_clause: view.where,
    };
  });

const columns = perTable((table) => storedColumns(table).map(columnFields));

/** The simulator refuses functions and triggers, and an aggregate needs a function. */
const none: RowSource = () => [];

const SOURCES: ReadonlyMap<string, RowSource> = new Map(
  Object.entries<RowSource>({
    'system_schema.keyspaces': (keyspace) => [
      {
        durable_writes: encodeBoolean(keyspace.durableWrites),
        replication: textMap(keyspace.replicationOptions),
      },
    ],
    'system_schema.tables': perTable((table) =>
      table.view
        ? []
        : [{ ...optionFields(table.options), id: encodeUuid(table.id), flags: textList(flagsOf(table)) }],
    ),
    'system_schema.views': views,
    'system_schema.columns': columns,
    'system_schema.column_masks': perTable((table) => [...table.columns.values()].flatMap(maskFields)),
    'system_schema.dropped_columns': perTable((table) =>
      [...table.droppedColumns.values()].map(({ name, kind, type, droppedAt }) => ({
        column_name: name,
        dropped_time: encodeBigint(droppedAt / 1000n),
        kind,
        type: typeToCql(type),
      })),
    ),
    'system_schema.indexes': perTable((table) =>
      table.indexes.map(({ name, kind, options }) => ({
        index_name: name,
        kind: kind === 'legacy' ? 'COMPOSITES' : 'CUSTOM',
        options: textMap(options),
      })),
    ),
    'system_schema.types': (keyspace) =>
      [...keyspace.types.values()].map(({ name, fields }) => ({
        type_name: name,
        field_names: textList(fields.map((field) => field.name)),
        field_types: textList(fields.map((field) => typeToCql(field.type))),
      })),
    'system_schema.functions': none,
    'system_schema.aggregates': none,
    'system_schema.triggers': none,
    'system_virtual_schema.keyspaces': () => [{}],
    'system_virtual_schema.tables': perTable((table) => [{ comment: table.options.comment }]),
    'system_virtual_schema.columns': columns,
  }),
);

/** Keyspaces never change in place, so their rows are made once. */
const madeRows = new WeakMap<Keyspace, Map<RowSource, ComputedRow[]>>();

function rowsOf(keyspace: Keyspace, source: RowSource): ComputedRow[] {
  const made = madeRows.get(keyspace) ?? new Map<RowSource, ComputedRow[]>();
  const rows =
    made.get(source) ??
    source(keyspace).map(
      (fields) =>
        new Map(
          Object.entries({ keyspace_name: keyspace.name, ...fields }).map(([name, value]) => [
            name,
            typeof value === 'string' ? encodeText(value) : value,
          ]),
        ),
    );
  madeRows.set(keyspace, made.set(source, rows));
  return rows;
}

/** The rows of a table that describes the schema, in no order. Undefined for any other table. */
export function schemaTableRows(schema: Schema, table: Table): ComputedRow[] | undefined {
  const source = SOURCES.get(`${table.keyspace}.${table.name}`);
  if (!source) return undefined;
  return [...schema.keyspaces.values()]
    .filter((keyspace) => keyspace.virtual === table.virtual)
    .flatMap((keyspace) => rowsOf(keyspace, source));
}
