import type { Condition } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { isCollection, listOf, referencesDuration } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { type Column, findColumn, isPrimaryKey, type Table } from '../schema/index.ts';
import { type PreparedTerm, prepareTerm, type Receiver, type TermScope } from '../terms/index.ts';
import { findField, keyReceiver, valueReceiver } from './receivers.ts';
import { refuse } from './refusal.ts';

export type ConditionOperator = Extract<Condition, { kind: 'comparison' }>['operator'] | 'in';

export interface ColumnCondition {
  readonly column: Column;
  /** A list index, a map key or a field's position. */
  readonly key: PreparedTerm | undefined;
  /** The type of what is tested: the column, the element or the field. */
  readonly type: CqlType;
  readonly operator: ConditionOperator;
  /** The values to compare with, or for `IN ?` the marker that holds them all. */
  readonly operands: readonly PreparedTerm[] | { readonly list: PreparedTerm };
}

export type Conditions<Test = ColumnCondition> =
  { readonly kind: 'exists' | 'not-exists' } | { readonly kind: 'columns'; readonly tests: readonly Test[] };

export function prepareCondition(condition: Condition, table: Table, scope: TermScope): ColumnCondition {
  const column = findColumn(table, condition.target.column);
  if (column.type.kind === 'counter') throw refuse('Conditions on counters are not supported');
  const { key, receiver } = prepareTarget(condition, column, scope);
  const operands = prepareOperands(condition, receiver, scope);
  if (isPrimaryKey(column)) throw refuse(`PRIMARY KEY column '${column.name}' cannot have IF conditions`);
  const operator = condition.kind === 'in' ? 'in' : condition.operator;
  return { column, key, type: receiver.type, operator, operands };
}

function prepareTarget(
  { target }: Condition,
  column: Column,
  scope: TermScope,
): { key: PreparedTerm | undefined; receiver: Receiver } {
  const { name, type } = column;
  if (target.kind === 'column') return { key: undefined, receiver: column };
  if (target.kind === 'field') {
    if (type.kind !== 'udt') throw refuse(`Invalid field access syntax for non-UDT column ${name}`);
    const field = findField(column, type, target.field);
    if (!field) throw invalid(`Unknown field ${target.field} for column ${name}`);
    return field;
  }
  if (type.kind !== 'list' && type.kind !== 'map') {
    const sort = type.kind === 'set' ? 'set' : 'non-collection';
    throw refuse(`Invalid element access syntax for ${sort} column ${name}`);
  }
  return { key: prepareTerm(target.key, keyReceiver(column), scope), receiver: valueReceiver(column) };
}

function prepareOperands(
  condition: Condition,
  receiver: Receiver,
  scope: TermScope,
): ColumnCondition['operands'] {
  const { name, type } = receiver;
  if (condition.kind === 'in') {
    const { values } = condition;
    if (values.kind === 'values') return values.elements.map((term) => prepareTerm(term, receiver, scope));
    return { list: prepareTerm(values, { name: `in(${name})`, type: listOf(type, true) }, scope) };
  }
  const { operator, value } = condition;
  if (operator === 'contains key') {
    if (type.kind !== 'map') throw refuse(`Cannot use CONTAINS KEY on non-map column ${name}`);
    return [prepareTerm(value, { name: `key(${name})`, type: type.key }, scope)];
  }
  if (operator === 'contains') {
    if (!isCollection(type)) throw refuse(`Cannot use CONTAINS on non-collection column ${name}`);
    return [prepareTerm(value, valueReceiver(receiver), scope)];
  }
  if (operator !== '=' && operator !== '!=' && referencesDuration(type)) {
    const holder = isCollection(type) ? 'collections' : type.kind === 'tuple' ? 'tuples' : 'UDTs';
    throw refuse(
      type.kind === 'duration' || type.kind === 'vector'
        ? `Slice conditions ( ${operator} ) are not supported on durations`
        : `Slice conditions are not supported on ${holder} containing durations`,
    );
  }
  return [prepareTerm(value, receiver, scope)];
}
