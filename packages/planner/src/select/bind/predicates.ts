import type { BoundValue } from '@cql-explain/values';
import { sortDistinct } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import type { Column } from '../../schema/index.ts';
import type { Bindings } from '../../terms/index.ts';
import type { PredicateTest } from '../bound.ts';
import type { Condition } from '../where/condition.ts';
import { parseLike } from './like.ts';
import { rowsOf } from './operands.ts';

/** A test for each column of the condition. Tuple ranges and IN of longer tuples cannot be split so. */
export function testsOf(
  condition: Condition,
  bindings: Bindings,
): (PredicateTest & { readonly column: Column })[] {
  const { operator, columns } = condition;
  if (operator === '!=' || operator === 'is not null' || operator === 'expr') return [];
  const rows = rowsOf(condition, bindings);
  return columns.map((column, position) => {
    const operands = rows.map((row) => row[position]);
    if (operator === 'in') {
      // Cassandra checks nothing here: it stops looking at the first null, and takes unset for empty.
      const listed = operands.includes(null) ? operands.slice(0, operands.indexOf(null)) : operands;
      const values = listed.map((value) => (Buffer.isBuffer(value) ? value : Buffer.alloc(0)));
      return { column, operator, values: sortDistinct(column.type, values) };
    }
    if (operator === 'entry') {
      const key = filterValue(operands[0], column, 'map key');
      return { column, operator, key, value: filterValue(operands[1], column, 'map value') };
    }
    const value = filterValue(operands[0], column);
    return operator === 'like'
      ? { column, operator, value, ...parseLike(value) }
      : { column, operator, value };
  });
}

export function filterValue(value: BoundValue | undefined, column: Column, what = 'value'): Buffer {
  if (Buffer.isBuffer(value)) return value;
  throw invalid(`Unsupported ${value ?? 'null'} ${what} for column ${column.name}`);
}
