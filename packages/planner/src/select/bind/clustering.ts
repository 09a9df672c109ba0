import { compareValues } from '@cql-explain/values/internal';
import type { Column, Table } from '../../schema/index.ts';
import type { Bindings } from '../../terms/index.ts';
import type { ClusteringSelection, Slice, SliceBound } from '../bound.ts';
import { isLowerBound, isUpperBound } from '../where/condition.ts';
import {
  columnsOf,
  isExact,
  type Restriction,
  type Restrictions,
  slicingRestrictions,
} from '../where/restrictions.ts';
import { combinations, comparePrefixes } from './combinations.ts';
import { keyValue, rowsOf } from './operands.ts';

const OPEN: SliceBound = { prefix: [], inclusive: true };

export function bindClustering(
  table: Table,
  restrictions: Restrictions,
  bindings: Bindings,
): ClusteringSelection {
  const slicing = slicingRestrictions(restrictions);
  const exact = slicing.filter(isExact);
  const range = slicing.find(({ kind }) => kind === 'range');
  const prefixes = combinations(table, exact, bindings);
  const tails = range && prefixes.length > 0 ? rangeSlices(range, bindings) : [{ start: OPEN, end: OPEN }];
  return {
    kind: columnsOf(exact).length === table.clustering.length ? 'names' : 'slices',
    slices: prefixes.flatMap((prefix) => tails.map((tail) => under(prefix, tail))),
  };
}

export function compareClusterings(table: Table, a: readonly Buffer[], b: readonly Buffer[]): number {
  return comparePrefixes(table.clustering, a, b);
}

export function selectsClustering(
  table: Table,
  { slices }: ClusteringSelection,
  clustering: readonly Buffer[],
): boolean {
  const row = { prefix: clustering, side: 0 };
  let low = 0;
  let high = slices.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const slice = slices[middle];
    if (!slice || comparePlaces(table.clustering, row, startOf(slice)) < 0) high = middle;
    else if (comparePlaces(table.clustering, row, endOf(slice)) > 0) low = middle + 1;
    else return true;
  }
  return false;
}

/** A place in a partition: just before (-1) or just after (1) all rows with a prefix, or at a row (0). */
interface Place {
  readonly prefix: readonly Buffer[];
  readonly side: number;
}

function startOf({ start }: Slice): Place {
  return { prefix: start.prefix, side: start.inclusive ? -1 : 1 };
}

function endOf({ end }: Slice): Place {
  return { prefix: end.prefix, side: end.inclusive ? 1 : -1 };
}

function comparePlaces(columns: readonly Column[], a: Place, b: Place): number {
  const order = comparePrefixes(columns, a.prefix, b.prefix);
  if (order !== 0) return order;
  if (a.prefix.length === b.prefix.length) return a.side - b.side;
  return a.prefix.length < b.prefix.length ? a.side : -b.side;
}

function under(prefix: readonly Buffer[], { start, end }: Slice): Slice {
  return {
    start: { prefix: [...prefix, ...start.prefix], inclusive: start.inclusive },
    end: { prefix: [...prefix, ...end.prefix], inclusive: end.inclusive },
  };
}

function rangeSlices({ columns, conditions, tuple }: Restriction, bindings: Bindings): Slice[] {
  const endOfRange = (isEnd: (operator: string) => boolean): SliceBound => {
    const condition = conditions.find(({ operator }) => isEnd(operator));
    if (!condition) return OPEN;
    const [row = []] = rowsOf(condition, bindings);
    // Cassandra lets a single column be compared with null, which comes first in the table's own order.
    if (!tuple && row[0] === null)
      return { prefix: [], inclusive: isLowerBound(condition.operator) !== columns[0].descending };
    const prefix = columns.slice(0, row.length).map((column, position) => keyValue(row[position], column));
    return { prefix, inclusive: condition.operator.endsWith('=') };
  };
  const pieces = between(columns, endOfRange(isLowerBound), endOfRange(isUpperBound))
    .filter((slice) => comparePlaces(columns, startOf(slice), endOf(slice)) < 0)
    .sort((a, b) => comparePlaces(columns, startOf(a), startOf(b)));
  const joined: Slice[] = [];
  for (const slice of pieces) {
    const previous = joined.at(-1);
    const touches = previous && comparePlaces(columns, endOf(previous), startOf(slice)) === 0;
    if (touches) joined[joined.length - 1] = { start: previous.start, end: slice.end };
    else joined.push(slice);
  }
  return joined;
}

/**
 * A tuple range compares by value, whatever the columns' directions, so in storage it can be several
 * slices: the rows strictly between the first values, and a part of the rows at each of them.
 */
function between([column, ...rest]: readonly Column[], lower: SliceBound, upper: SliceBound): Slice[] {
  const [low] = lower.prefix;
  const [high] = upper.prefix;
  // An end with no values left is a tie, which only an inclusive end lets in.
  if ((!low && !lower.inclusive) || (!high && !upper.inclusive)) return [];
  if (!column || (!low && !high)) return [{ start: OPEN, end: OPEN }];
  const at = (value: Buffer, from: SliceBound, to: SliceBound): Slice[] =>
    between(rest, tailOf(from), tailOf(to)).map((slice) => under([value], slice));
  const order = low && high ? compareValues(column.type, low, high) : -1;
  if (order > 0) return [];
  if (order === 0 && low) return at(low, lower, upper);
  const [start, end] = (column.descending ? [high, low] : [low, high]).map((value) =>
    value ? { prefix: [value], inclusive: false } : OPEN,
  );
  return [
    { start: start ?? OPEN, end: end ?? OPEN },
    ...(low ? at(low, lower, OPEN) : []),
    ...(high ? at(high, OPEN, upper) : []),
  ];
}

function tailOf({ prefix, inclusive }: SliceBound): SliceBound {
  return { prefix: prefix.slice(1), inclusive };
}
