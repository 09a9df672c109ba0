import { type Mutation, mergeRows, type Row, type Table } from '@cql-explain/planner/internal';
import type { Partition } from '../storage/partition.ts';

/** Adds a mutation's deltas to the stored counters, so that applying the result twice does no harm. */
export function withCounterTotals(table: Table, stored: Partition | undefined, mutation: Mutation): Mutation {
  return {
    ...mutation,
    staticRow: mutation.staticRow && addDeltas(table, stored?.staticRow, mutation.staticRow),
    rows: mutation.rows.map((row) => addDeltas(table, stored?.row(row.clustering), row)),
  };
}

function addDeltas(table: Table, stored: Row | undefined, change: Row): Row {
  if (!stored) return change;
  const totals = mergeRows(table, stored, change).columns;
  const columns = new Map(change.columns);
  for (const name of change.columns.keys()) {
    const earlier = stored.columns.get(name)?.cells[0];
    const total = totals.get(name)?.cells[0];
    if (!earlier || !total) continue;
    // The total must win over the cell that it was added to, whatever the clients' clocks say.
    const timestamp = total.timestamp > earlier.timestamp ? total.timestamp : earlier.timestamp + 1n;
    columns.set(name, { deletion: null, cells: [{ ...total, timestamp }] });
  }
  return { ...change, columns };
}
