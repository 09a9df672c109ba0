import type { Slice, SliceBound, Table } from '@cql-explain/planner/internal';
import { type Clause, comparison } from './clauses.ts';

export interface Edge {
  readonly value: Buffer;
  readonly inclusive: boolean;
}

/** The rows that start with `prefix`, and whose next clustering value lies between two edges. */
export interface Stretch {
  readonly prefix: readonly Buffer[];
  /** In the order of reading. */
  readonly from?: Edge;
  readonly to?: Edge;
  /** Whether that order is against the table's. */
  readonly reversed: boolean;
}

/** The smallest stretch that holds the slice. It holds more where a bound spans several columns. */
export function stretchAround({ start, end }: Slice, reversed: boolean): Stretch {
  const differs = start.prefix.findIndex((value, position) => !end.prefix[position]?.equals(value));
  const prefix = differs === -1 ? start.prefix : start.prefix.slice(0, differs);
  const [first, last] = [edgeOf(start, prefix.length), edgeOf(end, prefix.length)];
  return reversed ? { prefix, from: last, to: first, reversed } : { prefix, from: first, to: last, reversed };
}

function edgeOf({ prefix, inclusive }: SliceBound, position: number): Edge | undefined {
  const value = prefix[position];
  return value && { value, inclusive: inclusive || prefix.length > position + 1 };
}

/** Whether reading the stretch meets its column's values from small to large. */
export function ascends(table: Table, { prefix, reversed }: Stretch): boolean {
  return table.clustering[prefix.length]?.descending === reversed;
}

export function stretchClauses(table: Table, stretch: Stretch): Clause[] {
  const { prefix, from, to } = stretch;
  const [after, before] = ascends(table, stretch) ? ['>', '<'] : ['<', '>'];
  return table.clustering.flatMap((column, position) => {
    const fixed = prefix[position];
    if (fixed) return [comparison(column, '=', fixed)];
    if (position > prefix.length) return [];
    return [
      ...(from ? [comparison(column, from.inclusive ? `${after}=` : after, from.value)] : []),
      ...(to ? [comparison(column, to.inclusive ? `${before}=` : before, to.value)] : []),
    ];
  });
}

export function backwards({ prefix, from, to, reversed }: Stretch): Stretch {
  return { prefix, from: to, to: from, reversed: !reversed };
}
