import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import {
  compareValues,
  isCollection,
  isMultiCell,
  unpackElements,
  unpackEntries,
  unpackFields,
} from '@cql-explain/values/internal';
import { type Bindings, evaluateTerm } from '../terms/index.ts';
import { listIndex } from './apply-operation.ts';
import type { ColumnCondition, ConditionOperator } from './conditions.ts';
import { columnValue } from './live-data.ts';
import type { Row } from './mutation.ts';
import { refuse } from './refusal.ts';

export interface BoundCondition extends Omit<ColumnCondition, 'key' | 'operands'> {
  readonly key: BoundValue | undefined;
  readonly operands: readonly BoundValue[];
}

const UNSET_OPERAND = "Invalid 'unset' value in condition";

export function bindCondition(condition: ColumnCondition, bindings: Bindings): BoundCondition {
  const key = condition.key && evaluateTerm(condition.key, bindings);
  if ('list' in condition.operands) {
    const list = evaluateTerm(condition.operands.list, bindings);
    if (list === null) throw refuse('Invalid null list in IN condition');
    if (list === 'unset') throw refuse(UNSET_OPERAND);
    return { ...condition, key, operands: unpackElements(list) };
  }
  const operands = condition.operands.map((term) => evaluateTerm(term, bindings));
  if (condition.operator !== 'in') return { ...condition, key, operands };
  return { ...condition, key, operands: operands.filter((operand) => operand !== 'unset') };
}

/** As in Cassandra, a null or unset operand is an error only once its condition is reached. */
export function testCondition(condition: BoundCondition, row: Row | undefined, now: number): boolean {
  const { column, key, type, operands } = condition;
  const whole = columnValue(column, row, now);
  const stored = key === undefined ? whole : elementOf(column.type, whole, key);
  const operator = condition.operator === 'in' ? '=' : condition.operator;
  // An unfrozen collection with no elements is the same as null.
  const unfrozen = key === undefined && isCollection(type) && isMultiCell(type);
  return operands.some((operand) => {
    if (operand === 'unset') throw refuse(UNSET_OPERAND);
    const empty =
      unfrozen && !operator.startsWith('contains') && operand !== null && isEmptyCollection(operand);
    if (operand !== null && !empty) {
      return stored === null ? operator === '!=' : satisfies(type, stored, operator, operand);
    }
    if (operator === '=' || operator === '!=') return (stored === null) === (operator === '=');
    const what = empty ? `an empty ${type.kind}` : 'null';
    throw refuse(`Invalid comparison with ${what} for operator "${operator.toUpperCase()}"`);
  });
}

function isEmptyCollection(bytes: Buffer): boolean {
  return bytes.length === 0 || bytes.readInt32BE() === 0;
}

function elementOf(type: CqlType, whole: Value, key: BoundValue): Value {
  if (key === null || key === 'unset') throw refuse(`Invalid ${key} value for ${type.kind} element access`);
  if (type.kind === 'list') {
    const index = listIndex(key);
    if (index < 0 && (whole !== null || !type.frozen)) throw refuse(`Invalid negative list index ${index}`);
    return whole?.length ? (unpackElements(whole)[index] ?? null) : null;
  }
  if (!whole?.length) return null;
  if (type.kind !== 'map') return unpackFields(whole)[key.readUInt16BE()] ?? null;
  return unpackEntries(whole).find(([held]) => compareValues(type.key, held, key) === 0)?.[1] ?? null;
}

function satisfies(
  type: CqlType,
  stored: Buffer,
  operator: Exclude<ConditionOperator, 'in'>,
  operand: Buffer,
): boolean {
  if (operator === 'contains' || operator === 'contains key') {
    const [held, candidates] = contents(type, stored, operator === 'contains key');
    return candidates.some((candidate) => compareValues(held, candidate, operand) === 0);
  }
  const order = compareValues(type, stored, operand);
  if (order === 0) return operator === '=' || operator === '<=' || operator === '>=';
  return operator === '!=' || operator.startsWith(order < 0 ? '<' : '>');
}

/** A collection's keys or values, and their type. */
function contents(type: CqlType, collection: Buffer, keys: boolean): [CqlType, Buffer[]] {
  if (!isCollection(type) || collection.length === 0) return [type, []];
  if (type.kind !== 'map') return [type.element, unpackElements(collection)];
  return [keys ? type.key : type.value, unpackEntries(collection).map((entry) => entry[keys ? 0 : 1])];
}
