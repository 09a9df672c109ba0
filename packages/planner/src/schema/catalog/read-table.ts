import {
  decodeBigint,
  decodeBoolean,
  decodeDouble,
  decodeText,
  decodeUuid,
  unpackElements,
} from '@cql-explain/values/internal';
import { newColumn, newTable } from '../build.ts';
import { splitCompact } from '../compact.ts';
import { tableIdFromName } from '../ddl/step.ts';
import { readMaskArgument } from '../mask-arguments.ts';
import type { Column, ColumnKind, ColumnMask, DroppedColumn, Table, TableOptions } from '../model.ts';
import { DEFAULT_TABLE_OPTIONS } from '../options/table-options.ts';
import { indexFromOptions } from '../stored-index.ts';
import type { TypeReader } from './read-types.ts';
import type { CatalogRow } from './rows.ts';

const COLUMN_KINDS: ReadonlyMap<string, ColumnKind> = new Map([
  ['partition_key', 'partition-key'],
  ['clustering', 'clustering'],
  ['static', 'static'],
  ['regular', 'regular'],
]);

/** The rows that describe one table or view. */
export interface TableRows {
  readonly table: CatalogRow;
  readonly columns: readonly CatalogRow[];
  readonly masks: readonly CatalogRow[];
  readonly droppedColumns: readonly CatalogRow[];
  readonly indexes: readonly CatalogRow[];
  readonly triggers: readonly CatalogRow[];
}

/** Throws where the rows do not make a table. */
export function readTable(keyspace: string, name: string, rows: TableRows, types: TypeReader): Table {
  const row = rows.table;
  const masks = new Map(rows.masks.map((mask) => [mask.text('column_name'), readMask(mask, types)]));
  const stored = rows.columns.map((column) => readColumn(column, masks, types));
  const flags = row.texts('flags');
  const compact =
    row.read('flags', Boolean) === true && (flags.includes('dense') || !flags.includes('compound'));
  const { shown, hidden } = compact ? splitCompact(stored, flags) : { shown: stored, hidden: [] };
  const baseTable = row.read('base_table_name', decodeText);
  const table = newTable(
    {
      id: row.read('id', decodeUuid) ?? tableIdFromName(keyspace, name),
      keyspace,
      name,
      compact,
      hiddenColumns: hidden,
      ...(flags.includes('counter') && { counter: true }),
      options: readOptions(row),
      droppedColumns: new Map(
        rows.droppedColumns.map((dropped) => [dropped.text('column_name'), readDropped(dropped, types)]),
      ),
      indexes: rows.indexes.map((index) =>
        indexFromOptions(index.text('index_name'), index.map('options', decodeText) ?? new Map()),
      ),
      triggers: rows.triggers.map((trigger) => ({
        name: trigger.text('trigger_name'),
        className: trigger.map('options', decodeText)?.get('class') ?? '',
      })),
      view:
        baseTable === undefined
          ? undefined
          : {
              baseTable,
              where: row.text('where_clause'),
              includesAllColumns: row.boolean('include_all_columns') ?? false,
            },
    },
    shown,
  );
  const complete = (key: readonly Column[]): boolean => key.every((column, at) => column.position === at);
  if (table.partitionKey.length === 0 || !complete(table.partitionKey) || !complete(table.clustering)) {
    throw new Error('its primary key is incomplete');
  }
  return table;
}

function readColumn(row: CatalogRow, masks: ReadonlyMap<string, ColumnMask>, types: TypeReader): Column {
  const name = row.text('column_name');
  const kind = COLUMN_KINDS.get(row.text('kind'));
  if (!kind) throw new Error(`column ${name} is of the unknown kind '${row.text('kind')}'`);
  return newColumn({
    name,
    kind,
    type: types.read(row.text('type')),
    position: kind === 'static' || kind === 'regular' ? -1 : (row.integer('position') ?? 0),
    descending: kind === 'clustering' && row.text('clustering_order').toLowerCase() === 'desc',
    mask: masks.get(name),
  });
}

function readMask(row: CatalogRow, types: TypeReader): ColumnMask {
  const values = row.texts('function_argument_values');
  const nulls = row.read('function_argument_nulls', unpackElements)?.map(decodeBoolean) ?? [];
  return {
    keyspace: row.text('function_keyspace'),
    name: row.text('function_name'),
    arguments: row.texts('function_argument_types').map((text, at) => {
      const type = types.read(text);
      return { type, value: nulls[at] ? null : readMaskArgument(type, values[at] ?? '') };
    }),
  };
}

function readDropped(row: CatalogRow, types: TypeReader): DroppedColumn {
  return {
    name: row.text('column_name'),
    type: types.read(row.text('type')),
    kind: row.text('kind') === 'static' ? 'static' : 'regular',
    mask: undefined,
    droppedAt: (row.read('dropped_time', decodeBigint) ?? 0n) * 1000n,
  };
}

function readOptions(row: CatalogRow): TableOptions {
  const usual = DEFAULT_TABLE_OPTIONS;
  return {
    additionalWritePolicy: row.text('additional_write_policy') || usual.additionalWritePolicy,
    allowAutoSnapshot: row.boolean('allow_auto_snapshot') ?? usual.allowAutoSnapshot,
    bloomFilterFpChance: row.read('bloom_filter_fp_chance', decodeDouble) ?? usual.bloomFilterFpChance,
    caching: row.map('caching', decodeText) ?? usual.caching,
    cdc: row.boolean('cdc') ?? usual.cdc,
    comment: row.text('comment'),
    compaction: row.map('compaction', decodeText) ?? usual.compaction,
    compression: row.map('compression', decodeText) ?? usual.compression,
    crcCheckChance: row.read('crc_check_chance', decodeDouble) ?? usual.crcCheckChance,
    defaultTimeToLive: row.integer('default_time_to_live') ?? usual.defaultTimeToLive,
    extensions: row.map('extensions', (bytes) => bytes) ?? usual.extensions,
    gcGraceSeconds: row.integer('gc_grace_seconds') ?? usual.gcGraceSeconds,
    incrementalBackups: row.boolean('incremental_backups') ?? usual.incrementalBackups,
    maxIndexInterval: row.integer('max_index_interval') ?? usual.maxIndexInterval,
    memtable: row.text('memtable') || usual.memtable,
    memtableFlushPeriodInMs: row.integer('memtable_flush_period_in_ms') ?? usual.memtableFlushPeriodInMs,
    minIndexInterval: row.integer('min_index_interval') ?? usual.minIndexInterval,
    readRepair: row.text('read_repair') || usual.readRepair,
    speculativeRetry: row.text('speculative_retry') || usual.speculativeRetry,
  };
}
