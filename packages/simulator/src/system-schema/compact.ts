import type { Column, Table } from '@cql-explain/planner/internal';

/** A table's columns as stored. A compact table without clustering keeps its values in static columns. */
export function storedColumns({ columns, hiddenColumns, compact, clustering }: Table): Column[] {
  const stored = (column: Column): Column =>
    compact && clustering.length === 0 && column.kind === 'regular' ? { ...column, kind: 'static' } : column;
  return [...[...columns.values()].map(stored), ...hiddenColumns];
}

/** In alphabetical order. */
export function flagsOf(table: Table): string[] {
  const flags = {
    compound: !table.compact || table.clustering.length > 1,
    counter: table.counter,
    dense: table.compact && table.clustering.length > 0,
  };
  return Object.entries(flags).flatMap(([flag, set]) => (set ? [flag] : []));
}
