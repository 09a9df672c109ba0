import type { Value } from '@cql-explain/values';
import { decodeText } from '@cql-explain/values/internal';
import type { Session, SessionResult } from '../session.ts';

/** A row by column name. A column that this version of Cassandra lacks is `undefined`. */
export type RowRecord = ReadonlyMap<string, Value>;

export function recordsOf({ columns, rows }: SessionResult): RowRecord[] {
  return rows.map((row) => new Map(columns.map(({ name }, index) => [name, row[index] ?? null])));
}

export function textOf(record: RowRecord, column: string): string | undefined {
  const value = record.get(column);
  return value ? decodeText(value) : undefined;
}

/** Reads a small system table in one page. */
export async function readRecords(
  session: Session,
  cql: string,
  values: readonly Value[] = [],
): Promise<RowRecord[]> {
  return recordsOf(await session.execute({ cql, values, consistency: 'ONE' }));
}
