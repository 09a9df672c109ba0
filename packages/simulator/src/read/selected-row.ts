import { liveCells, rowValue, type SelectedRow } from '@cql-explain/planner/internal';
import { type FoundRow, holderOf } from './command.ts';

export function selectedRow(found: FoundRow, now: number): SelectedRow {
  return {
    value: (column) => rowValue(column, found.key.components, holderOf(column, found), now),
    cells: (column) =>
      liveCells(column, holderOf(column, found), now).map(({ path, timestamp, ttl, deadAt }) => ({
        path,
        timestamp,
        ttl: ttl === 0 ? null : deadAt - now,
      })),
  };
}
