import type { Value } from '@cql-explain/values';
import { EMPTY, isMultiCell } from '@cql-explain/values/internal';
import type { Column, Table } from '../../schema/index.ts';
import { overwrite } from '../apply-operation.ts';
import type { Cell, ColumnData, Liveness, Row } from '../mutation.ts';
import { fieldPath } from '../receivers.ts';
import { emptyRow } from '../reconcile.ts';

/** Live rows as a SELECT shows them. `complete` is false where a limit cut them short. */
export interface StoredRows {
  readonly rows: readonly Row[];
  readonly complete: boolean;
}

/** The rows that begin with a clustering prefix, or the static row. Undefined where nobody has looked. */
export type StoredData = (
  table: Table,
  partitionKey: readonly Buffer[],
  prefix: readonly Buffer[] | 'static',
) => StoredRows | undefined;

export interface StoredValue {
  readonly column: Column;
  readonly value: Value;
  /** Undefined where it was not read; the value is then taken to be older than any write. */
  readonly timestamp: bigint | undefined;
}

const OLDEST: Liveness = { timestamp: -(2n ** 63n) + 2n, ttl: 0, deadAt: Infinity };
const NEWEST: Liveness = { ...OLDEST, timestamp: 2n ** 63n - 1n };

export function storedRow(clustering: readonly Buffer[], values: readonly StoredValue[]): Row {
  const columns = new Map<string, ColumnData>();
  for (const { column, value, timestamp } of values) {
    if (value === null) continue;
    const liveness = { ...OLDEST, timestamp: timestamp ?? OLDEST.timestamp };
    const data = overwrite(column.type, value, {
      liveness,
      now: 0,
      nextListPlace: () => 0n,
      current: () => [],
    });
    columns.set(column.name, { deletion: null, cells: data?.cells ?? [] });
  }
  return { ...emptyRow(clustering), columns };
}

/** No read shows whether INSERT made a row, which decides if it outlives its last value. */
export function possibleStates(row: Row | undefined, isStatic: boolean): (Row | undefined)[] {
  if (!row || isStatic) return [row];
  const inserted = { ...row, liveness: OLDEST };
  return row.columns.size > 0 ? [inserted, row] : [inserted];
}

/**
 * The extremes of what an unread row may hold: nothing, everything, or just what the write changes.
 * A write that brings its own timestamp may also find newer data.
 */
export function unreadStates(
  table: Table,
  change: Row,
  isStatic: boolean,
  ownTimestamp: boolean,
): (Row | undefined)[] {
  const all = isStatic ? table.staticColumns : table.regularColumns;
  const holding = (columns: readonly Column[], liveness: Liveness, inserted: boolean): Row => ({
    ...emptyRow(change.clustering),
    liveness: inserted && !isStatic ? liveness : null,
    columns: new Map(columns.map((column) => [column.name, otherValues(column, change, liveness)])),
  });
  const changed = all.filter(({ name }) => change.columns.has(name));
  const states = [undefined, holding(all, OLDEST, true), holding(changed, OLDEST, false)];
  return ownTimestamp ? [...states, holding(all, NEWEST, true)] : states;
}

/** A value unlike the written one, under each path that the write changes. */
function otherValues({ name, type }: Column, change: Row, liveness: Liveness): ColumnData {
  const written = change.columns.get(name)?.cells ?? [];
  const cell = (path: Buffer | null, unlike?: Value): Cell => {
    const textual = type.kind === 'text' || type.kind === 'ascii' || type.kind === 'blob';
    return { ...liveness, path, value: textual && unlike?.length === 0 ? Buffer.of(0) : EMPTY };
  };
  const anyPath = !isMultiCell(type) ? null : type.kind === 'udt' ? fieldPath(0) : EMPTY;
  return {
    deletion: null,
    cells: written.length > 0 ? written.map(({ path, value }) => cell(path, value)) : [cell(anyPath)],
  };
}
