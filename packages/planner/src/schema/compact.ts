import type { CqlType } from '@cql-explain/values';
import { NATIVE } from '@cql-explain/values/internal';
import { newColumn } from './build.ts';
import type { Column } from './model.ts';

/** The type of the hidden value of a compact table that has only key columns. */
export const EMPTY_TYPE: CqlType = { kind: 'custom', className: 'org.apache.cassandra.db.marshal.EmptyType' };

/** A compact table always stores a clustering and a value, and makes up those that it was not given. */
export function hiddenColumnsFor(columns: readonly Column[]): Column[] {
  const unused = (stem: string, first: string): string => {
    let name = first;
    for (let suffix = 1; columns.some((column) => column.name === name); suffix++) name = `${stem}${suffix}`;
    return name;
  };
  const value = (type: CqlType): Column =>
    newColumn({ name: unused('value', 'value'), kind: 'regular', type });
  if (columns.some((column) => column.kind === 'clustering')) {
    return columns.some((column) => column.kind === 'regular') ? [] : [value(EMPTY_TYPE)];
  }
  return [
    newColumn({ name: unused('column', 'column1'), kind: 'clustering', position: 0, type: NATIVE.text }),
    value(columns.some((column) => column.type.kind === 'counter') ? NATIVE.counter : NATIVE.blob),
  ];
}

/** Sorts the stored columns of a compact table into those that CQL shows and the rest. */
export function splitCompact(
  stored: readonly Column[],
  flags: readonly string[],
): { shown: Column[]; hidden: Column[] } {
  const clustered = flags.includes('dense') || flags.includes('super');
  const isHidden = ({ name, kind, type }: Column): boolean =>
    clustered ? type === EMPTY_TYPE || name === '' : kind === 'clustering' || kind === 'regular';
  return {
    shown: stored
      .filter((column) => !isHidden(column))
      .map((column) => (column.kind === 'static' ? { ...column, kind: 'regular' } : column)),
    hidden: stored.filter(isHidden),
  };
}
