import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import {
  decodeBigint,
  decodeInt,
  EMPTY,
  encodeBigint,
  isMultiCell,
  unpackElements,
  unpackEntries,
  unpackFields,
} from '@cql-explain/values/internal';
import type { Column } from '../schema/index.ts';
import { addValues } from './add-values.ts';
import type { LiveCell } from './live-data.ts';
import type { Cell, ColumnData, Deletion, Liveness, TombstoneCause } from './mutation.ts';
import type { Operation } from './operations.ts';
import { fieldPath } from './receivers.ts';
import { refuse } from './refusal.ts';

export interface OperationContext {
  /** The timestamp and expiry of every value that the statement writes. */
  readonly liveness: Liveness;
  /** Seconds since the epoch. */
  readonly now: number;
  /** Rises with every call, across requests too. It orders list elements. */
  nextListPlace(): bigint;
  /** The column's live cells, earlier operations of the statement included. Undefined if not read. */
  current(column: Column): readonly LiveCell[] | undefined;
}

const LIST_MIDDLE = 1n << 95n;

/** What one operation writes to its column; undefined for nothing. */
export function applyOperation(
  operation: Operation<BoundValue>,
  context: OperationContext,
): ColumnData | undefined {
  const { column } = operation;
  if (operation.kind === 'delete') {
    if (!isMultiCell(column.type)) return withCells([tombstone(null, 'column-delete', context)]);
    return { deletion: deletion('column-delete', context), cells: [] };
  }
  if (operation.kind === 'delete-element') return changeElement(column, operation.key, undefined, context);
  if (operation.kind === 'set-element') return changeElement(column, operation.key, operation.value, context);

  const { kind, value } = operation;
  if (value === 'unset') return undefined;
  if (kind === 'set') return overwrite(column.type, value, context);
  if (column.type.kind === 'counter') return withCells([liveCell(null, counterDelta(kind, value), context)]);
  if (!isMultiCell(column.type)) return addToCurrent(column, value, context);
  if (value === null || value.length === 0) return undefined;
  if (kind === 'subtract') return withCells(removals(column, unpackElements(value), context));
  return withCells(elementCells(column.type, value, kind === 'prepend', context));
}

export function deletion(
  cause: TombstoneCause,
  { liveness, now }: Pick<OperationContext, 'liveness' | 'now'>,
): Deletion {
  return { timestamp: liveness.timestamp, deletedAt: now, cause };
}

function withCells(cells: readonly Cell[]): ColumnData | undefined {
  return cells.length > 0 ? { deletion: null, cells } : undefined;
}

function liveCell(path: Buffer | null, value: Buffer, { liveness }: OperationContext): Cell {
  const { timestamp, ttl, deadAt, cause } = liveness;
  return { timestamp, ttl, deadAt, cause, path, value };
}

function tombstone(path: Buffer | null, cause: TombstoneCause, { liveness, now }: OperationContext): Cell {
  return { timestamp: liveness.timestamp, ttl: 0, deadAt: now, cause, path, value: null };
}

export function overwrite(type: CqlType, value: Value, context: OperationContext): ColumnData | undefined {
  if (!isMultiCell(type)) {
    return withCells([value === null ? tombstone(null, 'null', context) : liveCell(null, value, context)]);
  }
  // One microsecond earlier, so that it hides the old elements and spares the new.
  const timestamp = context.liveness.timestamp - 1n;
  return {
    deletion: { timestamp, deletedAt: context.now, cause: value === null ? 'null' : 'collection-overwrite' },
    cells: value === null || value.length === 0 ? [] : elementCells(type, value, false, context),
  };
}

function elementCells(type: CqlType, value: Buffer, prepend: boolean, context: OperationContext): Cell[] {
  if (type.kind === 'map') return unpackEntries(value).map(([key, held]) => liveCell(key, held, context));
  if (type.kind === 'udt') {
    return unpackFields(value).flatMap((field, at) =>
      field ? [liveCell(fieldPath(at), field, context)] : [],
    );
  }
  const elements = unpackElements(value);
  if (type.kind === 'set') return elements.map((element) => liveCell(element, EMPTY, context));
  const place = context.nextListPlace();
  const base = prepend ? LIST_MIDDLE - place : LIST_MIDDLE + place;
  return elements.map((element, at) => liveCell(listPath(base, at), element, context));
}

/** As long as the timeuuid that Cassandra uses, and ordered by its bytes. */
function listPath(base: bigint, offset: number): Buffer {
  const path = Buffer.allocUnsafe(16);
  path.writeBigUInt64BE(base >> 32n);
  path.writeUInt32BE(Number(base & 0xffffffffn), 8);
  path.writeUInt32BE(offset, 12);
  return path;
}

function removals(column: Column, elements: readonly Buffer[], context: OperationContext): Cell[] {
  const removed = (path: Buffer | null): Cell => tombstone(path, 'column-delete', context);
  if (column.type.kind !== 'list') return elements.map(removed);
  const cells = context.current(column);
  // A list that was not read is taken to hold each value once.
  if (!cells) return elements.map((_, at) => removed(listPath(0n, at)));
  const unwanted = new Set(elements.map((element) => element.toString('latin1')));
  return cells
    .filter((cell) => unwanted.has(cell.value.toString('latin1')))
    .map((cell) => removed(cell.path));
}

/** Sets an element or a field, or deletes it where `value` is undefined. */
function changeElement(
  column: Column,
  key: BoundValue,
  value: BoundValue | undefined,
  context: OperationContext,
): ColumnData | undefined {
  const { kind } = column.type;
  const deleting = value === undefined;
  if (key === 'unset' && kind === 'list' && deleting) return undefined;
  if (key === null || key === 'unset') {
    const what = kind === 'list' ? 'value for list index' : kind === 'map' ? 'map key' : 'set element';
    throw refuse(`Invalid ${key} ${what}`);
  }
  const path = kind === 'list' ? pathAtIndex(context.current(column), listIndex(key), deleting) : key;
  if (value === 'unset') return undefined;
  if (value) return withCells([liveCell(path, value, context)]);
  return withCells([tombstone(path, deleting ? 'column-delete' : 'null', context)]);
}

export function listIndex(key: Buffer): number {
  if (key.length === 0) throw refuse('Invalid empty value for list index');
  return decodeInt(key);
}

function pathAtIndex(
  cells: readonly LiveCell[] | undefined,
  index: number,
  deleting: boolean,
): Buffer | null {
  if (!cells) return listPath(1n, index >>> 0);
  if (cells.length === 0) {
    throw refuse(
      `Attempted to ${deleting ? 'delete an element from' : 'set an element on'} a list which is null`,
    );
  }
  const cell = cells[index];
  if (!cell) throw refuse(`List index ${index} out of bound, list has size ${cells.length}`);
  return cell.path;
}

function counterDelta(kind: Operation['kind'], value: Value): Buffer {
  if (value === null) throw refuse('Invalid null value for counter increment');
  if (value.length === 0) throw refuse('Invalid empty value for counter increment');
  if (kind === 'add') return value;
  const negated = -decodeBigint(value);
  if (negated !== BigInt.asIntN(64, negated)) {
    throw refuse(
      `The negation of ${-negated} overflows supported counter precision (signed 8 bytes integer)`,
    );
  }
  return encodeBigint(negated);
}

/** `n = n + 1` on a plain column, which a conditional write may do because it has read the row. */
function addToCurrent(column: Column, value: Value, context: OperationContext): ColumnData | undefined {
  if (value === null) throw refuse(`Invalid null value to add to column ${column.name}`);
  const cells = context.current(column);
  if (!cells) return withCells([liveCell(null, value, context)]);
  return withCells(cells.map((cell) => liveCell(null, addValues(column.type, cell.value, value), context)));
}
