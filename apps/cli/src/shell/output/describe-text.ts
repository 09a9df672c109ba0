import { terminalSafe } from '@cql-explain/report/internal';
import type { Result } from '../../connection/index.ts';
import { cellData, type Data } from './cell-data.ts';
import { inColumns } from './table.ts';

type Row = Readonly<Record<string, Data>>;

const LINE_WIDTH = 80;

/** The answer to DESCRIBE as cqlsh lays it out: definitions that can be run again, or lists of names. */
export function describeLines({ columns, rows }: Pick<Result, 'columns' | 'rows'>): string[] {
  const records = rows.map(
    (row): Row =>
      Object.fromEntries(columns.map(({ name, type }, at) => [name, cellData(type, row[at] ?? null)])),
  );
  const has = (column: string): boolean => columns.some(({ name }) => name === column);
  if (has('create_statement'))
    return records.flatMap((row) => ['', ...safeLines(String(row.create_statement))]);
  if (has('cluster')) return records.flatMap(clusterLines);
  if (records.every(({ type }) => type === 'keyspace')) return ['', ...nameLines(records)];
  const byKeyspace = new Map<string, Row[]>();
  for (const row of records) {
    const title = terminalSafe(`Keyspace ${row.keyspace_name}`);
    if (!byKeyspace.get(title)?.push(row)) byKeyspace.set(title, [row]);
  }
  return [...byKeyspace].flatMap(([title, own]) => ['', title, '-'.repeat(title.length), ...nameLines(own)]);
}

/** Keeps line breaks and tabs, as in a function's body. */
export function safeLines(text: string): string[] {
  return text.split(/\r?\n/).map((line) => line.split('\t').map(terminalSafe).join('\t'));
}

function nameLines(rows: readonly Row[]): string[] {
  return inColumns(
    rows.map(({ name }) => terminalSafe(String(name))),
    LINE_WIDTH,
  );
}

function clusterLines({ cluster, partitioner, snitch, range_ownership: ranges }: Row): string[] {
  const owners = Object.entries(ranges ?? {}).map(
    ([token, nodes]) => ` ${token.padStart(39)}  [${[nodes].flat().join(', ')}]`,
  );
  return [
    '',
    `Cluster: ${cluster}`,
    `Partitioner: ${partitioner}`,
    `Snitch: ${snitch}`,
    ...(owners.length > 0 ? ['', 'Range ownership:', ...owners] : []),
  ].map(terminalSafe);
}
