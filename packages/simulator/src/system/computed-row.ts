import type { Cell, Column, ColumnData, Row, Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { encodeInt, isMultiCell, unpackElements, unpackEntries } from '@cql-explain/values/internal';
import type { ComputedRow } from '../contracts/index.ts';
import { partitionKeyOf } from '../storage/order.ts';
import { TableStore } from '../storage/table-store.ts';

const FOREVER = { timestamp: 0n, ttl: 0, deadAt: Number.POSITIVE_INFINITY };

/** For the simulator's own tables, whose column names are fixed. */
export function computedRow(values: Readonly<Record<string, Value>>): ComputedRow {
  return new Map(Object.entries(values));
}

/** Stores computed rows, so that they are read by the same code as any others. */
export function storeOf(table: Table, rows: Iterable<ComputedRow>): TableStore {
  const store = new TableStore(table);
  for (const values of rows) {
    const keyOf = (columns: readonly Column[]): Buffer[] =>
      columns.map(({ name }) => values.get(name) ?? Buffer.alloc(0));
    const columns = new Map<string, ColumnData>();
    for (const column of table.regularColumns) {
      const value = values.get(column.name);
      if (value) columns.set(column.name, { deletion: null, cells: cellsOf(column, value) });
    }
    const row: Row = { clustering: keyOf(table.clustering), liveness: FOREVER, deletion: null, columns };
    store.apply(partitionKeyOf(keyOf(table.partitionKey)), {
      deletion: null,
      ranges: [],
      staticRow: null,
      rows: [row],
    });
  }
  return store;
}

function cellsOf({ type }: Column, whole: Buffer): Cell[] {
  const cell = (path: Buffer | null, value: Buffer): Cell => ({ ...FOREVER, path, value });
  if (!isMultiCell(type)) return [cell(null, whole)];
  if (type.kind === 'map') return unpackEntries(whole).map(([key, value]) => cell(key, value));
  return unpackElements(whole).map((element, at) =>
    type.kind === 'set' ? cell(element, Buffer.alloc(0)) : cell(encodeInt(at), element),
  );
}
