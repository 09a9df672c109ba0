import type { CqlType } from '@cql-explain/values';
import { compareValues, decodeBigint, encodeBigint } from '@cql-explain/values/internal';
import type { Table } from '../schema/index.ts';
import type { Cell, ColumnData, Deletion, Liveness, Row } from './mutation.ts';

export function emptyRow(clustering: readonly Buffer[]): Row {
  return { clustering, liveness: null, deletion: null, columns: new Map() };
}

export function isEmptyRow(row: Row): boolean {
  return row.liveness === null && row.deletion === null && row.columns.size === 0;
}

export function laterDeletion(a: Deletion | null, b: Deletion | null): Deletion | null {
  if (a === null || b === null) return a ?? b;
  if (a.timestamp !== b.timestamp) return a.timestamp > b.timestamp ? a : b;
  return a.deletedAt >= b.deletedAt ? a : b;
}

export function survives(data: { readonly timestamp: bigint }, deletion: Deletion | null): boolean {
  return deletion === null || data.timestamp > deletion.timestamp;
}

/** Two changes to one row as one, without what their deletions hide. Untouched parts keep their identity. */
export function mergeRows(table: Table, a: Row, b: Row): Row {
  const columns = new Map(a.columns);
  for (const [name, data] of b.columns) {
    const earlier = columns.get(name);
    const type = table.columns.get(name)?.type;
    columns.set(name, earlier && type ? mergeColumns(type, earlier, data) : data);
  }
  const liveness =
    a.liveness && b.liveness ? laterLiveness(a.liveness, b.liveness) : (a.liveness ?? b.liveness);
  const row: Row = { clustering: a.clustering, liveness, deletion: null, columns };
  return applyDeletion(row, laterDeletion(a.deletion, b.deletion));
}

/** The row under a deletion of itself, its range or its partition, which becomes the row's own if later. */
export function applyDeletion(row: Row, covering: Deletion | null): Row {
  if (covering === null) return row;
  const columns = new Map<string, ColumnData>();
  for (const [name, data] of row.columns) {
    // Cassandra keeps a column's deletion that ties with the row's, and counts it in a batch's size.
    const deletion = laterDeletion(data.deletion, covering) === data.deletion ? data.deletion : null;
    const cells = data.cells.filter((cell) => survives(cell, covering));
    if (deletion === data.deletion && cells.length === data.cells.length) columns.set(name, data);
    else if (deletion || cells.length > 0) columns.set(name, { deletion, cells });
  }
  return {
    clustering: row.clustering,
    liveness: row.liveness && survives(row.liveness, covering) ? row.liveness : null,
    deletion: laterDeletion(row.deletion, covering),
    columns,
  };
}

function comparePaths(type: CqlType, a: Buffer | null, b: Buffer | null): number {
  if (a === null || b === null) return 0;
  if (type.kind === 'set') return compareValues(type.element, a, b);
  if (type.kind === 'map') return compareValues(type.key, a, b);
  return a.compare(b);
}

export function mergeColumns(type: CqlType, a: ColumnData, b: ColumnData): ColumnData {
  const deletion = laterDeletion(a.deletion, b.deletion);
  const cells: Cell[] = [];
  let next = 0;
  for (const cell of a.cells) {
    let winner = cell;
    for (let other = b.cells[next]; other; other = b.cells[++next]) {
      const order = comparePaths(type, other.path, cell.path);
      if (order > 0) break;
      if (order < 0) cells.push(other);
      else winner = type.kind === 'counter' ? addCounters(cell, other) : laterCell(cell, other);
    }
    cells.push(winner);
  }
  return { deletion, cells: cells.concat(b.cells.slice(next)).filter((cell) => survives(cell, deletion)) };
}

/** On equal timestamps, whatever dies beats what does not, so that every replica picks the same winner. */
function laterCell(a: Cell, b: Cell): Cell {
  if (a.timestamp !== b.timestamp) return a.timestamp > b.timestamp ? a : b;
  if (a.value === null) return b.value === null && b.deadAt > a.deadAt ? b : a;
  if (b.value === null) return b;
  return (compareExpiry(a, b) || a.value.compare(b.value)) >= 0 ? a : b;
}

function laterLiveness(a: Liveness, b: Liveness): Liveness {
  if (a.timestamp !== b.timestamp) return a.timestamp > b.timestamp ? a : b;
  if (a.deadAt === 0 || b.deadAt === 0) return a.deadAt === 0 ? a : b;
  return compareExpiry(a, b) >= 0 ? a : b;
}

function compareExpiry(a: Liveness, b: Liveness): number {
  if (a.ttl === 0 || b.ttl === 0) return a.ttl - b.ttl;
  return a.deadAt - b.deadAt || b.ttl - a.ttl;
}

/** A deleted counter stays deleted, whatever the timestamps say. */
function addCounters(a: Cell, b: Cell): Cell {
  if (a.value === null || b.value === null) {
    if (a.value === b.value) return laterCell(a, b);
    return a.value === null ? a : b;
  }
  const total = BigInt.asIntN(64, decodeBigint(a.value) + decodeBigint(b.value));
  return { ...(a.timestamp > b.timestamp ? a : b), value: encodeBigint(total) };
}
