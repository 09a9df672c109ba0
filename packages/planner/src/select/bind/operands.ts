import type { BoundValue } from '@cql-explain/values';
import { unpackElements, unpackFields } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import type { Column } from '../../schema/index.ts';
import { type Bindings, evaluateTerm } from '../../terms/index.ts';
import type { Condition } from '../where/condition.ts';

/** The values of a condition's terms, with `IN ?` unpacked. */
export function operandsOf(condition: Condition, bindings: Bindings): BoundValue[] {
  const values = condition.terms.map((term) => evaluateTerm(term, bindings));
  if (!condition.boundList) return values;
  const [list = null] = values;
  if (Buffer.isBuffer(list)) return unpackElements(list);
  const subject = condition.subject === 'tuple' ? 'IN restriction' : `column ${condition.columns[0]?.name}`;
  throw invalid(`Invalid ${list ?? 'null'} value for ${subject}`);
}

/** For each operand, one value for each column. A tuple that is bound whole can have fewer. */
export function rowsOf(condition: Condition, bindings: Bindings): BoundValue[][] {
  return operandsOf(condition, bindings).map((value) =>
    condition.subject === 'tuple' && Buffer.isBuffer(value) ? unpackFields(value) : [value],
  );
}

export function keyValue(value: BoundValue | undefined, column: Column): Buffer {
  if (value === 'unset') throw invalid(`Invalid unset value for column ${column.name}`);
  if (!value) throw invalid(`Invalid null value in condition for column ${column.name}`);
  return value;
}
