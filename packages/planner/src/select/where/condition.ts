import type { Relation } from '@cql-explain/grammar';
import type { Column } from '../../schema/index.ts';
import type { PreparedTerm } from '../../terms/index.ts';

export type RangeOperator = '<' | '<=' | '>' | '>=';

/** `entry` is `map[key] = value`. `expr` is a custom index expression. */
export type ConditionOperator =
  '=' | '!=' | RangeOperator | 'in' | 'contains' | 'contains key' | 'entry' | 'like' | 'is not null' | 'expr';

/** A relation with its names resolved and its terms type-checked. */
export interface Condition {
  readonly relation: Relation;
  /** `tuple` is `(a, b) …`, whose terms are tuples even for one column. */
  readonly subject: 'column' | 'tuple' | 'token';
  /** None for `expr`. */
  readonly columns: readonly Column[];
  /** An IN of one written value is `=`, as it is to Cassandra. */
  readonly operator: ConditionOperator;
  /** One term; for IN, one for each value; for `entry`, the key and the value. */
  readonly terms: readonly PreparedTerm[];
  /** `IN ?`: the one term is the list of all the values. */
  readonly boundList: boolean;
}

export function isRange(operator: string): operator is RangeOperator {
  return operator === '<' || operator === '<=' || operator === '>' || operator === '>=';
}

export function isLowerBound(operator: string): boolean {
  return operator === '>' || operator === '>=';
}

export function isUpperBound(operator: string): boolean {
  return operator === '<' || operator === '<=';
}

export function namesOf(columns: readonly Column[], separator = ', '): string {
  return columns.map((column) => column.name).join(separator);
}
