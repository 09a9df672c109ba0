import { isValueCompatible } from '../type/compatibility.ts';
import { isEmptyMeaningful } from '../type/shapes.ts';
import type { CqlType, Value } from '../types.ts';

export interface Clock {
  /** Microseconds since the epoch. */
  readonly micros: () => bigint;
}

export interface Signature {
  readonly name: string;
  readonly argumentTypes: readonly CqlType[];
  readonly returnType: CqlType;
}

export interface ScalarFunction extends Signature {
  readonly kind: 'scalar';
  readonly call: (values: readonly Value[], clock: Clock) => Value;
  /** Set where the same arguments may give another result, as for `now()`. */
  readonly impure?: boolean;
  /** Set where the result keeps the order of the first argument. */
  readonly monotonic?: boolean;
}

export interface AggregateFunction extends Signature {
  readonly kind: 'aggregate';
  /** Takes one value for each row; null where the function has no argument. */
  readonly reduce: (values: readonly Value[]) => Value;
}

/** Calling one throws a ValueError for an argument that it refuses, or a FunctionFailure. */
export type NativeFunction = ScalarFunction | AggregateFunction;

export interface Parameter {
  /** As a signature shows it in an error. */
  readonly label: string;
  /** Absent where any type will do. `needs` completes "Function f requires …". */
  readonly constraint?: { readonly needs: string; readonly accepts: (type: CqlType) => boolean };
  /** The type to assume for an argument that has none, such as a marker. */
  readonly fallback?: CqlType | 'receiver';
  /** Take the type of that other argument: `always`, or only for lack of one's own. */
  readonly like?: { readonly argument: number; readonly always: boolean };
  /** Read `[1, 2]` as a vector of this type, where it would otherwise be a list. */
  readonly vectorOf?: CqlType;
  readonly optional?: boolean;
}

/** A function whose signature follows the types of its arguments, such as `max`. */
export interface GenericFunction {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly instantiate: (
    types: readonly [CqlType, ...CqlType[]],
    receiver: CqlType | undefined,
  ) => NativeFunction;
}

export const ANY: Parameter = { label: 'any' };
export const ANY_OR_RECEIVER: Parameter = { label: 'any', fallback: 'receiver' };

export function scalar(
  name: string,
  argumentTypes: readonly CqlType[],
  returnType: CqlType,
  call: ScalarFunction['call'],
): ScalarFunction {
  return { kind: 'scalar', name, argumentTypes, returnType, call };
}

/** A function that gives null when an argument is null, or is the empty value of a type such as int. */
export function strict(
  name: string,
  argumentTypes: readonly CqlType[],
  returnType: CqlType,
  call: (...values: Buffer[]) => Value,
): ScalarFunction {
  return scalar(name, argumentTypes, returnType, (values) => {
    const present = values.filter((value, i): value is Buffer => isPresent(argumentTypes[i], value));
    return present.length === values.length ? call(...present) : null;
  });
}

export function isPresent(type: CqlType | undefined, value: Value): value is Buffer {
  return value !== null && (value.length > 0 || (type !== undefined && isEmptyMeaningful(type)));
}

/** Before 5.0 the names had no underscores, and those names still work. */
export function withOldName(definition: NativeFunction): NativeFunction[] {
  return [definition, { ...definition, name: definition.name.replaceAll('_', '') }];
}

export function fixedParameter(type: CqlType, label: string = type.kind): Parameter {
  const accepts = (given: CqlType): boolean => isValueCompatible(type, given);
  return { label, fallback: type, constraint: { needs: `an argument of type ${label}`, accepts } };
}
