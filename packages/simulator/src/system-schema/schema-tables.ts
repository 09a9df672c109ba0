import { listOf, mapOf, NATIVE, setOf } from '@cql-explain/values/internal';
import type { ColumnTypes, TableShape, TableShapes } from './shape.ts';

const { blob, boolean, double, int, text, timestamp, uuid } = NATIVE;
const textList = listOf(text, true);
const textMap = mapOf(text, text, true);

const OPTIONS: ColumnTypes = {
  additional_write_policy: text,
  allow_auto_snapshot: boolean,
  bloom_filter_fp_chance: double,
  caching: textMap,
  cdc: boolean,
  comment: text,
  compaction: textMap,
  compression: textMap,
  crc_check_chance: double,
  dclocal_read_repair_chance: double,
  default_time_to_live: int,
  extensions: mapOf(text, blob, true),
  gc_grace_seconds: int,
  id: uuid,
  incremental_backups: boolean,
  max_index_interval: int,
  memtable: text,
  memtable_flush_period_in_ms: int,
  min_index_interval: int,
  read_repair: text,
  read_repair_chance: double,
  speculative_retry: text,
};

const COLUMNS: TableShape = {
  key: { keyspace_name: text },
  clustering: { table_name: text, column_name: text },
  others: { clustering_order: text, column_name_bytes: blob, kind: text, position: int, type: text },
};

export const SCHEMA_TABLES: TableShapes = {
  aggregates: {
    key: { keyspace_name: text },
    clustering: { aggregate_name: text, argument_types: textList },
    others: { final_func: text, initcond: text, return_type: text, state_func: text, state_type: text },
  },
  column_masks: {
    key: { keyspace_name: text },
    clustering: { table_name: text, column_name: text },
    others: {
      function_argument_nulls: listOf(boolean, true),
      function_argument_types: textList,
      function_argument_values: textList,
      function_keyspace: text,
      function_name: text,
    },
  },
  columns: COLUMNS,
  dropped_columns: {
    key: { keyspace_name: text },
    clustering: { table_name: text, column_name: text },
    others: { dropped_time: timestamp, kind: text, type: text },
  },
  functions: {
    key: { keyspace_name: text },
    clustering: { function_name: text, argument_types: textList },
    others: {
      argument_names: textList,
      body: text,
      called_on_null_input: boolean,
      language: text,
      return_type: text,
    },
  },
  indexes: {
    key: { keyspace_name: text },
    clustering: { table_name: text, index_name: text },
    others: { kind: text, options: textMap },
  },
  keyspaces: { key: { keyspace_name: text }, others: { durable_writes: boolean, replication: textMap } },
  tables: {
    key: { keyspace_name: text },
    clustering: { table_name: text },
    others: { ...OPTIONS, flags: setOf(text, true) },
  },
  triggers: {
    key: { keyspace_name: text },
    clustering: { table_name: text, trigger_name: text },
    others: { options: textMap },
  },
  types: {
    key: { keyspace_name: text },
    clustering: { type_name: text },
    others: { field_names: textList, field_types: textList },
  },
  views: {
    key: { keyspace_name: text },
    clustering: { view_name: text },
    others: {
      ...OPTIONS,
      base_table_id: uuid,
      base_table_name: text,
      include_all_columns: boolean,
      where_clause: text,
    },
  },
};

export const VIRTUAL_SCHEMA_TABLES: TableShapes = {
  columns: COLUMNS,
  keyspaces: { key: { keyspace_name: text } },
  tables: { key: { keyspace_name: text }, clustering: { table_name: text }, others: { comment: text } },
};
