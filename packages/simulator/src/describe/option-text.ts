import { formatDouble, optionName, type Table, type TableOptions } from '@cql-explain/planner/internal';
import { quoteString } from '@cql-explain/values/internal';

/** In the order that Cassandra prints them. */
const OPTIONS: readonly (keyof TableOptions)[] = [
  'additionalWritePolicy',
  'allowAutoSnapshot',
  'bloomFilterFpChance',
  'caching',
  'cdc',
  'comment',
  'compaction',
  'compression',
  'memtable',
  'crcCheckChance',
  'defaultTimeToLive',
  'extensions',
  'gcGraceSeconds',
  'incrementalBackups',
  'maxIndexInterval',
  'memtableFlushPeriodInMs',
  'minIndexInterval',
  'readRepair',
  'speculativeRetry',
];

export function entriesText(entries: Iterable<readonly [string, string | Buffer]>): string {
  const items = [...entries].map(
    ([key, value]) =>
      `${quoteString(key)}: ${typeof value === 'string' ? quoteString(value) : `0x${value.toString('hex')}`}`,
  );
  return `{${items.join(', ')}}`;
}

export function mapText(entries: Iterable<readonly [string, string | Buffer]>): string {
  return entriesText([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function valueText(options: TableOptions, field: keyof TableOptions): string {
  if (field === 'bloomFilterFpChance' || field === 'crcCheckChance') return formatDouble(options[field]);
  const value = options[field];
  if (typeof value === 'object') return mapText(value);
  return typeof value === 'string' ? quoteString(value) : String(value);
}

/** Each `name = value` of a table or view. */
export function optionClauses({ options, view, virtual }: Table): string[] {
  return OPTIONS.filter((field) =>
    virtual ? field === 'comment' : !view || field !== 'defaultTimeToLive',
  ).map((field) => `${optionName(field)} = ${valueText(options, field)}`);
}
