import { MAX_TTL } from '../../limits.ts';
import type { TableOptions } from '../model.ts';
import { DEFAULT_COMPACTION, isLeveled, prepareCompaction } from './compaction.ts';
import { DEFAULT_COMPRESSION, prepareCompression } from './compression.ts';
import {
  booleanProperty,
  checkPropertyNames,
  formatDouble,
  listText,
  mapProperty,
  misconfigured,
  numberProperty,
  type OptionMap,
  type Properties,
  textProperty,
} from './properties.ts';
import { prepareRetryPolicy } from './retry-policy.ts';

const MIN_BLOOM_FILTER_CHANCE = 6.71e-5;

export const DEFAULT_TABLE_OPTIONS: TableOptions = {
  additionalWritePolicy: '99p',
  allowAutoSnapshot: true,
  bloomFilterFpChance: 0.01,
  caching: new Map([
    ['keys', 'ALL'],
    ['rows_per_partition', 'NONE'],
  ]),
  cdc: false,
  comment: '',
  compaction: DEFAULT_COMPACTION,
  compression: DEFAULT_COMPRESSION,
  crcCheckChance: 1,
  defaultTimeToLive: 0,
  extensions: new Map(),
  gcGraceSeconds: 864000,
  incrementalBackups: true,
  maxIndexInterval: 2048,
  memtable: 'default',
  memtableFlushPeriodInMs: 0,
  minIndexInterval: 128,
  readRepair: 'BLOCKING',
  speculativeRetry: '99p',
};

/** An option's name in CQL and in `system_schema`. */
export function optionName(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

const NAMES = [...Object.keys(DEFAULT_TABLE_OPTIONS).map(optionName), 'id', 'auto_repair'];

/** Every DESCRIBE of Cassandra 3 prints these, so a schema file may hold them. */
const RETIRED_NAMES = ['read_repair_chance', 'dclocal_read_repair_chance'];

/** The options of a new table, or with `previous` those after an ALTER. */
export function prepareTableOptions(
  properties: Properties,
  offline: boolean,
  previous?: TableOptions,
): TableOptions {
  const options = readOptions(properties, offline, previous);
  checkPropertyNames(properties, offline ? [...NAMES, ...RETIRED_NAMES] : NAMES);
  if (properties.has('auto_repair') && !offline) {
    throw misconfigured(
      'auto_repair option is not supported unless auto-repair is enabled with -Dcassandra.autorepair.enable=true',
    );
  }
  // Cassandra holds what an ALTER sets against the defaults, not against the table's other options.
  checkRanges(previous ? readOptions(properties, offline) : options);
  if (previous && tableIdOf(properties) !== undefined) throw misconfigured('Cannot alter table id.');
  return options;
}

export function tableIdOf(properties: Properties): string | undefined {
  const id = textProperty(properties, 'id');
  if (id === undefined || /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) return id?.toLowerCase();
  throw misconfigured('Invalid table id');
}

/** Cassandra reads the values before it looks for the table, and checks names and ranges after. */
export function readOptions(properties: Properties, offline: boolean, previous?: TableOptions): TableOptions {
  const base = previous ?? DEFAULT_TABLE_OPTIONS;
  const flag = (name: string): boolean | undefined => booleanProperty(properties, name);
  const integer = (name: string): number | undefined => numberProperty(properties, name, 'integer');
  const text = (name: string, prepare: (value: string) => string): string | undefined => {
    const value = textProperty(properties, name);
    return value === undefined ? undefined : prepare(value);
  };
  const map = (
    name: string,
    prepare: (value: OptionMap, offline: boolean) => OptionMap,
  ): OptionMap | undefined => {
    const value = mapProperty(properties, name);
    return value && prepare(value, offline);
  };
  const chance =
    numberProperty(properties, 'bloom_filter_fp_chance', 'double') ?? previous?.bloomFilterFpChance;
  const caching = map('caching', prepareCaching) ?? base.caching;
  const compaction = map('compaction', prepareCompaction) ?? base.compaction;
  const defaultChance = isLeveled(compaction) ? 0.1 : 0.01;
  return {
    allowAutoSnapshot: flag('allow_auto_snapshot') ?? base.allowAutoSnapshot,
    bloomFilterFpChance: chance === undefined || chance === -1 ? defaultChance : chance,
    caching,
    comment: textProperty(properties, 'comment') ?? base.comment,
    compaction,
    compression: map('compression', prepareCompression) ?? base.compression,
    memtable: text('memtable', (name) => prepareMemtable(name, offline)) ?? base.memtable,
    defaultTimeToLive: integer('default_time_to_live') ?? base.defaultTimeToLive,
    gcGraceSeconds: integer('gc_grace_seconds') ?? base.gcGraceSeconds,
    incrementalBackups: flag('incremental_backups') ?? base.incrementalBackups,
    maxIndexInterval: integer('max_index_interval') ?? base.maxIndexInterval,
    memtableFlushPeriodInMs: integer('memtable_flush_period_in_ms') ?? base.memtableFlushPeriodInMs,
    minIndexInterval: integer('min_index_interval') ?? base.minIndexInterval,
    speculativeRetry: text('speculative_retry', prepareRetryPolicy) ?? base.speculativeRetry,
    additionalWritePolicy: text('additional_write_policy', prepareRetryPolicy) ?? base.additionalWritePolicy,
    crcCheckChance: numberProperty(properties, 'crc_check_chance', 'double') ?? base.crcCheckChance,
    cdc: flag('cdc') ?? base.cdc,
    readRepair: text('read_repair', prepareReadRepair) ?? base.readRepair,
    // Cassandra accepts `extensions` in CQL and ignores it.
    extensions: base.extensions,
  };
}

function prepareMemtable(name: string, offline: boolean): string {
  if (offline || name === 'default') return name;
  throw misconfigured(`Memtable configuration "${name}" not found.`);
}

function prepareReadRepair(text: string): string {
  if (/^(blocking|none)$/i.test(text)) return text.toUpperCase();
  throw misconfigured(
    `Invalid value ${text} for option 'read_repair': only 'BLOCKING' and 'NONE' are allowed`,
  );
}

function prepareCaching(requested: OptionMap): OptionMap {
  const keys = requested.get('keys') ?? 'NONE';
  const rows = requested.get('rows_per_partition') ?? 'NONE';
  if (!/^(all|none)$/i.test(keys)) {
    throw misconfigured(
      `Invalid value '${keys}' for caching sub-option 'keys': only 'ALL' and 'NONE' are allowed`,
    );
  }
  if (!/^(all|none|\d+)$/i.test(rows) || Number(rows) >= 2 ** 31) {
    throw misconfigured(
      `Invalid value '${rows}' for caching sub-option 'rows_per_partition': only 'ALL', 'NONE', and integer values are allowed`,
    );
  }
  const unknown = [...requested.keys()].filter((name) => !DEFAULT_TABLE_OPTIONS.caching.has(name));
  if (unknown.length > 0) {
    throw misconfigured(
      `Invalid caching sub-options ${listText(unknown)}: only 'keys' and 'rows_per_partition' are allowed`,
    );
  }
  return new Map([
    ['keys', keys.toUpperCase()],
    ['rows_per_partition', cachedRows(rows)],
  ]);
}

function cachedRows(text: string): string {
  const count = Number(text);
  if (count === 0) return 'NONE';
  if (count === 2 ** 31 - 1) return 'ALL';
  return Number.isNaN(count) ? text.toUpperCase() : String(count);
}

function checkRanges(options: TableOptions): void {
  const { bloomFilterFpChance: bloom, crcCheckChance: crc, defaultTimeToLive: ttl } = options;
  const { minIndexInterval: min, maxIndexInterval: max, memtableFlushPeriodInMs: period } = options;
  const atLeast = 'must be greater than or equal to';
  const rules: [broken: boolean, rule: string, got: string | number][] = [
    [
      bloom <= MIN_BLOOM_FILTER_CHANCE || bloom > 1,
      'bloom_filter_fp_chance must be larger than 6.71E-5 and less than or equal to 1.0',
      formatDouble(bloom),
    ],
    [
      crc < 0 || crc > 1,
      'crc_check_chance must be larger than or equal to 0 and smaller than or equal to 1.0',
      formatDouble(crc),
    ],
    [ttl < 0, `default_time_to_live ${atLeast} 0`, ttl],
    [ttl > MAX_TTL, `default_time_to_live must be less than or equal to ${MAX_TTL}`, ttl],
    [options.gcGraceSeconds < 0, `gc_grace_seconds ${atLeast} 0`, options.gcGraceSeconds],
    [min < 1, `min_index_interval ${atLeast} 1`, min],
    [max < min, `max_index_interval ${atLeast} min_index_interval (${min})`, max],
    [period < 0, `memtable_flush_period_in_ms ${atLeast} 0`, period],
  ];
  for (const [broken, rule, got] of rules) if (broken) throw misconfigured(`${rule} (got ${got})`);
}
