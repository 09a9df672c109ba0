import { type Column, EMPTY_TYPE, newColumn, type Table } from '@cql-explain/planner/internal';
import { NATIVE } from '@cql-explain/values/internal';

/** A table's columns as stored, which for a compact table are more than CQL shows. */
export function storedColumns(table: Table): Column[] {
  const columns = [...table.columns.values()];
  if (!table.compact) return columns;
  const unused = (stem: string, first: string): string => {
    let name = first;
    for (let suffix = 1; table.columns.has(name); suffix++) name = `${stem}${suffix}`;
    return name;
  };
  const value = unused('value', 'value');
  if (table.clustering.length > 0) {
    if (table.regularColumns.length > 0) return columns;
    return [...columns, newColumn({ name: value, kind: 'regular', type: EMPTY_TYPE })];
  }
  return [
    ...columns.map((column): Column => (column.kind === 'regular' ? { ...column, kind: 'static' } : column)),
    newColumn({ name: unused('column', 'column1'), kind: 'clustering', position: 0, type: NATIVE.text }),
    newColumn({ name: value, kind: 'regular', type: table.counter ? NATIVE.counter : NATIVE.blob }),
  ];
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
