// Rules of SET that Cassandra reports as syntax errors.
import type { Assignment, Term } from '../ast/index.ts';
import type { Context, Draft } from './actions.ts';

/** `column = operand + value` and its kin, where the operand has to be the column itself. */
export function selfAssignment(
  kind: 'add' | 'subtract' | 'prepend',
  [column, operand]: readonly [string, string],
  value: Term,
  { refuse }: Context,
): Draft<Assignment> {
  if (column !== operand) {
    refuse(
      `${column} can only be computed from itself, not from the column ${operand}; use single quotes for text`,
    );
  }
  return { kind, column, value };
}

/** A column that is set whole, or a field that is set, cannot be assigned a second time. */
export function checkAssignments(assignments: readonly Assignment[], { refuse }: Context): void {
  const seen = new Map<string, { readonly whole: boolean; readonly fields: Set<string> }>();
  for (const assignment of assignments) {
    const target = assignment.kind === 'set' ? assignment.target : undefined;
    const { column } = assignment.kind === 'set' ? assignment.target : assignment;
    const whole = target?.kind === 'column';
    const field = target?.kind === 'field' ? target.field : undefined;
    const earlier = seen.get(column);
    if (earlier && (whole || earlier.whole || (field !== undefined && earlier.fields.has(field)))) {
      refuse(`the column ${column} is set more than once, in ways that conflict`, assignment.span);
    }
    const entry = earlier ?? { whole, fields: new Set<string>() };
    if (field !== undefined) entry.fields.add(field);
    seen.set(column, entry);
  }
}
