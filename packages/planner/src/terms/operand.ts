import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import { isValueCompatible, sameType, ValueError } from '@cql-explain/values/internal';
import { invalid, StatementError } from '../errors.ts';
import type { Column } from '../schema/index.ts';
import type { CellTimes, Evaluator, FunctionReference, Input, Receiver, TermScope } from './model.ts';

export type Fit = 'exact' | 'assignable' | 'none';

/**
 * An expression whose type is still open: `1` may become an int, a double or a timestamp.
 * Overload resolution asks how it fits each candidate, and then compiles it for the winner.
 */
export interface Operand {
  /** As Cassandra spells it in an error, or as a result column's name. */
  readonly text: () => string;
  /** Its type wherever it stands, if it has one. */
  readonly exactType: () => CqlType | undefined;
  /** The type to assume where nothing else gives one. */
  readonly likelyType: () => CqlType | undefined;
  readonly fit: (type: CqlType) => Fit;
  /** Only a selector may be compiled with no receiver. */
  readonly compile: (receiver: Receiver | undefined) => Compiled;
  /** Set for the forms that overload resolution treats apart. */
  readonly form?:
    | { readonly kind: 'marker' | 'descending-column' }
    | { readonly kind: 'array'; readonly length: number };
}

export interface Compiled {
  readonly type: CqlType;
  readonly evaluate: Evaluator;
  /** For a column or a part of one: the cells behind the value, null for a UDT's missing field. */
  readonly cells?: (input: Input) => readonly (CellTimes | null)[];
  readonly isMonotonic?: boolean;
}

/** One term or selection being compiled, and what compiling has met in it so far. */
export interface Compilation {
  readonly scope: TermScope;
  readonly markers: number[];
  readonly columns: Column[];
  readonly userFunctions: FunctionReference[];
  calls: number;
  aggregates: number;
  impure: boolean;
}

export function newCompilation(scope: TermScope): Compilation {
  return { scope, markers: [], columns: [], userFunctions: [], calls: 0, aggregates: 0, impure: false };
}

export function unknownType(): undefined {
  return undefined;
}

export function fitOfType(source: CqlType, target: CqlType): Fit {
  if (sameType(source, target)) return 'exact';
  return isValueCompatible(target, source) ? 'assignable' : 'none';
}

export function worstFit(fits: readonly Fit[]): Fit {
  if (fits.includes('none')) return 'none';
  return fits.includes('assignable') ? 'assignable' : 'exact';
}

/** An operand that has its own type, where it has any, and takes none from its receiver. */
export function typedOperand(
  text: () => string,
  type: CqlType | undefined,
  compile: Operand['compile'],
): Operand {
  return {
    text,
    exactType: () => type,
    likelyType: () => type,
    fit: (target) => (type ? fitOfType(type, target) : 'none'),
    compile,
  };
}

export function cannotInferType(text: string): never {
  throw invalid(`Cannot infer type for term ${text} in selection clause (try using a cast to force a type)`);
}

export function unsetAsNull(value: BoundValue): Value {
  return value === 'unset' ? null : value;
}

/** Runs `work`, turning a ValueError into an `invalid` StatementError. */
export function asStatementError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ValueError ? invalid(error.message) : error;
  }
}

/** The result of `work`, or undefined where it refuses the statement. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return asStatementError(work);
  } catch (error) {
    if (error instanceof StatementError) return undefined;
    throw error;
  }
}
