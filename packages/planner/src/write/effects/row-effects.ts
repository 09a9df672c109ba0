import { type Index, isPrimaryKey, type Table } from '../../schema/index.ts';
import { isRowLive, liveCells } from '../live-data.ts';
import type { Row, TombstoneCause } from '../mutation.ts';
import { hasEntry, type RowChange, type ViewPlan, viewUpdates } from '../view-updates.ts';
import { type Count, once } from './tally.ts';

export function tombstoneIn(table: Table, cause: TombstoneCause | undefined, column?: string): Count[] {
  return cause ? [once({ kind: 'tombstone', table, cause, column })] : [];
}

/** Only what this write made has a cause. An expiring row counts by its cells, or as one if it has none. */
export function rowTombstones(table: Table, { deletion, liveness, columns }: Row): Count[] {
  const ofColumns = [...columns].flatMap(([name, data]) =>
    [data.deletion, ...data.cells].flatMap((part) => tombstoneIn(table, part?.cause, name)),
  );
  const expiresByCells = [...columns.values()].some(({ cells }) => cells.some(({ ttl }) => ttl > 0));
  const ofLiveness = liveness?.ttl && expiresByCells ? [] : tombstoneIn(table, liveness?.cause);
  const deletionCause = table.view && deletion ? 'view-row-delete' : deletion?.cause;
  return [...tombstoneIn(table, deletionCause), ...ofLiveness, ...ofColumns];
}

export function indexEffects(table: Table, change: RowChange, isStatic: boolean, now: number): Count[] {
  return table.indexes
    .filter((index) => changesIndex(table, index, change, isStatic, now))
    .map((index) => once({ kind: 'index', table, index }));
}

function changesIndex(
  table: Table,
  index: Index,
  { before, after }: RowChange,
  isStatic: boolean,
  now: number,
): boolean {
  const column = table.columns.get(index.column ?? '');
  if (column && !isPrimaryKey(column)) {
    const old = new Set(liveCells(column, before, now));
    const current = liveCells(column, after, now);
    return current.length !== old.size || current.some((cell) => !old.has(cell));
  }
  if (isStatic && column?.kind === 'clustering') return false;
  // An index on a key column, or a custom one on whole rows, has an entry for every live row.
  if (!isRowLive(table, after, now)) return isRowLive(table, before, now);
  if (after.liveness && after.liveness !== before?.liveness) return true;
  return [...table.columns.values()].some((each) => {
    const old = new Set(liveCells(each, before, now));
    return liveCells(each, after, now).some((cell) => !old.has(cell));
  });
}

export function viewEffects(plan: ViewPlan, change: RowChange, now: number): Count[] {
  const rows = viewUpdates(plan, change, now).flatMap((mutation) => mutation.rows);
  const { before, after } = change;
  const { keyColumn, view } = plan;
  const keyOf = (row: Row | undefined): unknown =>
    keyColumn ? liveCells(keyColumn, row, now)[0] : row?.liveness;
  const changed =
    hasEntry(plan, before, now) !== hasEntry(plan, after, now) ||
    keyOf(before) !== keyOf(after) ||
    rows.some(({ columns }) => columns.size > 0);
  // Otherwise Cassandra at most writes again what the view already holds.
  if (rows.length === 0 || !changed) return [];
  return [once({ kind: 'view', table: view }), ...rows.flatMap((row) => rowTombstones(view, row))];
}
