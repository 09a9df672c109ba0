import type { Value } from '@cql-explain/values';
import {
  isMultiCell,
  type MapEntry,
  packElements,
  packEntries,
  packFields,
} from '@cql-explain/values/internal';
import type { Column, Table } from '../schema/index.ts';
import type { Cell, Liveness, Row } from './mutation.ts';

export type LiveCell = Cell & { readonly value: Buffer };

/** `now` is in seconds since the epoch, here and below. */
export function isLive(data: Liveness | null | undefined, now: number): boolean {
  return data !== null && data !== undefined && now < data.deadAt;
}

export function liveCells(column: Column, row: Row | null | undefined, now: number): LiveCell[] {
  const cells = row?.columns.get(column.name)?.cells ?? [];
  return cells.filter((cell): cell is LiveCell => cell.value !== null && now < cell.deadAt);
}

/**
 * Whether a read returns the row. Pass `strict` for a view keyed by a column outside its base's key:
 * there, cells left behind by an entry that moved do not keep the row alive.
 */
export function isRowLive(table: Table, row: Row | null | undefined, now: number, strict = false): boolean {
  if (!row) return false;
  if (isLive(row.liveness, now)) return true;
  if (strict) return false;
  for (const [name, { cells }] of row.columns) {
    if (table.columns.has(name) && cells.some((cell) => cell.value !== null && now < cell.deadAt))
      return true;
  }
  return false;
}

/** The whole value of a static or regular column, as SELECT returns it. */
export function columnValue(column: Column, row: Row | null | undefined, now: number): Value {
  const cells = liveCells(column, row, now);
  const [first] = cells;
  const { type } = column;
  if (!first || !isMultiCell(type)) return first?.value ?? null;
  if (type.kind === 'udt') {
    const fields: Value[] = type.fields.map(() => null);
    for (const cell of cells) fields[pathOf(cell).readUInt16BE()] = cell.value;
    return packFields(fields);
  }
  if (type.kind === 'map') return packEntries(cells.map((cell): MapEntry => [pathOf(cell), cell.value]));
  return packElements(cells.map((cell) => (type.kind === 'set' ? pathOf(cell) : cell.value)));
}

/** The value of any column of a row, its keys included. */
export function rowValue(
  column: Column,
  partitionKey: readonly Buffer[],
  row: Row | null | undefined,
  now: number,
): Value {
  if (column.kind === 'partition-key') return partitionKey[column.position] ?? null;
  if (column.kind === 'clustering') return row?.clustering[column.position] ?? null;
  return columnValue(column, row, now);
}

function pathOf(cell: Cell): Buffer {
  if (cell.path === null) throw new Error('A cell of a collection or user type has no path');
  return cell.path;
}
