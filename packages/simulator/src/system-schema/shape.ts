import { type Column, type ColumnKind, newColumn } from '@cql-explain/planner/internal';
import type { CqlType } from '@cql-explain/values';

export type ColumnTypes = Readonly<Record<string, CqlType>>;

/** A system table's columns. They are not written as CQL, so that starting needs no parsing. */
export interface TableShape {
  readonly key: ColumnTypes;
  readonly clustering?: ColumnTypes;
  readonly others?: ColumnTypes;
}

export type TableShapes = Readonly<Record<string, TableShape>>;

export function columnsOf({ key, clustering = {}, others = {} }: TableShape): Column[] {
  const ofKind = (kind: ColumnKind, types: ColumnTypes): Column[] =>
    Object.entries(types).map(([name, type], at) =>
      newColumn({ name, type, kind, position: kind === 'regular' ? -1 : at }),
    );
  return [...ofKind('partition-key', key), ...ofKind('clustering', clustering), ...ofKind('regular', others)];
}
