import type { Relation } from '@cql-explain/grammar';
import type { Value } from '@cql-explain/values';
import { compareValues } from '@cql-explain/values/internal';
import type { Column, Schema, Table } from '../schema/index.ts';
import type { Bindings } from '../terms/index.ts';
import { keyValue, rowsOf } from './bind/operands.ts';
import { testsOf } from './bind/predicates.ts';
import { matches, satisfies } from './matches.ts';
import { type Condition, isRange } from './where/condition.ts';
import { resolveConditions } from './where/resolve.ts';

type RowTest = (value: (column: Column) => Value) => boolean;

/** Tests whether a base row belongs in a view. It asks `value` for the base table's columns. */
export function viewFilter(schema: Schema, base: Table, relations: readonly Relation[]): RowTest {
  const scope = { schema, keyspace: base.keyspace, table: base.name, variables: [] };
  const bindings = { values: [], clock: { micros: (): bigint => BigInt(Date.now()) * 1000n } };
  const tests = resolveConditions(relations, base, scope).map((condition) => rowTest(condition, bindings));
  return (value) => tests.every((test) => test(value));
}

function rowTest(condition: Condition, bindings: Bindings): RowTest {
  const { operator, columns, subject } = condition;
  if (operator === 'is not null') return (value) => columns.every((column) => value(column) !== null);
  if (subject !== 'tuple') {
    const tests = testsOf(condition, bindings);
    return (value) => tests.every((test) => matches(test, value(test.column)));
  }
  const tuples = rowsOf(condition, bindings);
  return (value) =>
    tuples.some((tuple) => {
      const orders = columns.map((column, place) =>
        compareValues(column.type, value(column), keyValue(tuple[place], column)),
      );
      return satisfies(isRange(operator) ? operator : '=', orders.find((order) => order !== 0) ?? 0);
    });
}
