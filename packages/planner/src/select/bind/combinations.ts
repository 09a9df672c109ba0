import { compareValues } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import type { Column, Table } from '../../schema/index.ts';
import type { Bindings } from '../../terms/index.ts';
import type { Restriction } from '../where/restrictions.ts';
import { keyValue, rowsOf } from './operands.ts';

/** The most partition keys, or clustering prefixes, that the IN lists of one statement may multiply to. */
const MAX_COMBINATIONS = 100_000;

/** Compares as far as both go, in the table's order. */
export function comparePrefixes(
  columns: readonly Column[],
  a: readonly Buffer[],
  b: readonly Buffer[],
): number {
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position];
    const left = a[position];
    const right = b[position];
    if (!column || !left || !right) break;
    const order = compareValues(column.type, left, right);
    if (order !== 0) return column.descending ? -order : order;
  }
  return 0;
}

/** Every combination of the values of `=` and IN restrictions on adjacent key columns, sorted and distinct. */
export function combinations(
  table: Table,
  restrictions: readonly Restriction[],
  bindings: Bindings,
): Buffer[][] {
  const factors: Buffer[][][] = [];
  for (const restriction of restrictions) {
    const rows = distinctRows(restriction, bindings);
    if (rows.length === 0) return [];
    factors.push(rows);
  }
  const count = factors.reduce((product, rows) => product * rows.length, 1);
  if (count > MAX_COMBINATIONS) {
    throw invalid(
      `The IN lists on the key of ${table.keyspace}.${table.name} make ${count} combinations, and the limit is ${MAX_COMBINATIONS}`,
    );
  }
  return factors.reduce(
    (prefixes, rows) => prefixes.flatMap((prefix) => rows.map((row) => [...prefix, ...row])),
    [[]],
  );
}

function distinctRows({ columns, conditions }: Restriction, bindings: Bindings): Buffer[][] {
  const rows = conditions
    .flatMap((condition) => rowsOf(condition, bindings))
    .map((row) => columns.map((column, position) => keyValue(row[position], column)))
    .sort((a, b) => comparePrefixes(columns, a, b));
  return rows.filter(
    (row, position) => position === 0 || comparePrefixes(columns, rows[position - 1] ?? row, row) !== 0,
  );
}
