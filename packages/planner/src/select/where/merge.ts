import type { Column } from '../../schema/index.ts';
import { RefusalError } from '../refusal.ts';
import { type Condition, isLowerBound, isRange, namesOf } from './condition.ts';
import type { Restriction } from './restrictions.ts';

export function restrictionOf(condition: Condition, columns: Restriction['columns']): Restriction {
  return { kind: kindOf(condition), columns, tuple: condition.subject === 'tuple', conditions: [condition] };
}

function kindOf({ operator }: Condition): Restriction['kind'] {
  if (operator === '=') return 'equal';
  if (operator === 'in' || operator === 'like') return operator;
  return isRange(operator) ? 'range' : 'contains';
}

/** Joins two restrictions that share a column. Only the two ends of a range, and CONTAINS, can be joined. */
export function merge(earlier: Restriction, later: Restriction): Restriction {
  const shared = earlier.columns.filter((column) => later.columns.includes(column));
  if (earlier.kind !== later.kind || (earlier.kind !== 'range' && earlier.kind !== 'contains')) {
    throw conflict(earlier, shared);
  }
  if (earlier.kind === 'range') checkEnds(earlier, later, shared);
  return {
    kind: earlier.kind,
    columns: earlier.columns.length >= later.columns.length ? earlier.columns : later.columns,
    tuple: earlier.tuple || later.tuple,
    conditions: [...earlier.conditions, ...later.conditions],
  };
}

/** The refusal of anything else on columns that `earlier` restricts. */
export function conflict(earlier: Restriction, columns: readonly Column[]): RefusalError {
  const names = sharedNames(earlier, columns);
  const onlyOne = `${names} cannot be restricted by more than one relation if it includes`;
  const messages = {
    equal: `${onlyOne} an Equal`,
    in: `${onlyOne} a IN`,
    like: `${onlyOne} a LIKE`,
    range: `${isOnToken(earlier) ? 'Columns' : 'Column'} "${names}" cannot be restricted by both an equality and an inequality relation`,
    contains: `Collection column ${names} can only be restricted by CONTAINS, CONTAINS KEY, or map-entry equality`,
  };
  return new RefusalError(messages[earlier.kind], { kind: 'conflicting-conditions', columns });
}

function checkEnds(earlier: Restriction, later: Restriction, columns: readonly Column[]): void {
  const reason = { kind: 'conflicting-conditions', columns } as const;
  if (earlier.columns[0] !== later.columns[0]) {
    throw new RefusalError(
      `Column "${columns[0]?.name}" cannot be restricted by two inequalities not starting with the same column`,
      reason,
    );
  }
  const lower = later.conditions.some(({ operator }) => isLowerBound(operator));
  if (earlier.conditions.some(({ operator }) => isLowerBound(operator) === lower)) {
    throw new RefusalError(
      `More than one restriction was found for the ${lower ? 'start' : 'end'} bound on ${sharedNames(earlier, columns)}`,
      reason,
    );
  }
}

function isOnToken(restriction: Restriction): boolean {
  return restriction.conditions[0]?.subject === 'token';
}

function sharedNames(restriction: Restriction, columns: readonly Column[]): string {
  return namesOf(columns, isOnToken(restriction) ? ', ' : ' ,');
}
