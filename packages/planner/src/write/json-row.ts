import type { BoundValue } from '@cql-explain/values';
import { decodeText, fromJsonRow } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { Table } from '../schema/index.ts';
import { asStatementError } from '../terms/index.ts';

/** The object of an INSERT JSON as one value for each of the table's columns. */
export function jsonRow(table: Table, text: BoundValue, omitted: 'null' | 'unset'): BoundValue[] {
  if (text === null || text === 'unset') throw invalid(`Got ${text} for INSERT JSON values`);
  const columns = [...table.columns.values()];
  const given = asStatementError(() => fromJsonRow(columns, decodeText(text)));
  return columns.map(({ name }) =>
    given.has(name) || omitted === 'null' ? (given.get(name) ?? null) : 'unset',
  );
}
