import type { CqlType } from '@cql-explain/values';
import {
  type GenericFunction,
  genericFunction,
  isCollection,
  type NativeFunction,
  nativeOverloads,
  OPERATOR_FUNCTIONS,
  type Parameter,
  quoteName,
  type Signature,
  sameType,
  tokenFunction,
  typeToCql,
} from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { ObjectName } from '../schema/index.ts';
import { writtenName } from '../written-name.ts';
import type { TermScope } from './model.ts';
import { type Fit, fitOfType, type Operand, worstFit } from './operand.ts';

export interface UserDefined extends Signature {
  readonly kind: 'user-function' | 'user-aggregate';
  readonly keyspace: string;
}

export type Callable = NativeFunction | UserDefined;

export function keyspaceOf(callable: Callable): string {
  return 'keyspace' in callable ? callable.keyspace : 'system';
}

export function fullName(callable: Callable): string {
  return `${keyspaceOf(callable)}.${callable.name}`;
}

export function operatorOf({ keyspace, name }: ObjectName): string | undefined {
  if (keyspace !== 'system') return undefined;
  return Object.entries(OPERATOR_FUNCTIONS).find(([, functionName]) => functionName === name)?.[0];
}

/** Undefined where no function has that name. Throws where none, or more than one, fits. */
export function resolveFunction(
  name: ObjectName,
  operands: readonly Operand[],
  receiver: CqlType | undefined,
  scope: TermScope,
): Callable | undefined {
  const candidates = [...userCandidates(name, scope), ...nativeCandidates(name, operands, receiver, scope)];
  if (candidates.length > 1) return bestOverload(name, candidates, operands, receiver);
  if (candidates[0]) checkArguments(candidates[0], operands);
  return candidates[0];
}

function userCandidates({ keyspace, name }: ObjectName, scope: TermScope): UserDefined[] {
  const home = scope.schema.keyspaces.get(keyspace ?? scope.keyspace);
  const named = (kind: UserDefined['kind'], all: readonly Omit<UserDefined, 'kind'>[] = []): UserDefined[] =>
    all.filter((candidate) => candidate.name === name).map((candidate) => ({ ...candidate, kind }));
  return [...named('user-function', home?.functions), ...named('user-aggregate', home?.aggregates)];
}

function nativeCandidates(
  { keyspace, name }: ObjectName,
  operands: readonly Operand[],
  receiver: CqlType | undefined,
  scope: TermScope,
): readonly NativeFunction[] {
  if (keyspace && keyspace !== 'system') return [];
  if (name === 'token') {
    const table = scope.schema.keyspaces.get(scope.keyspace)?.tables.get(scope.table);
    if (table) return [tokenFunction(table.partitionKey.map((column) => column.type))];
    throw invalid(
      `The receiver table ${scope.keyspace}.${scope.table} specified by call to function system.token hasn't been found`,
    );
  }
  const generic = genericFunction(name);
  return generic ? [instantiate(generic, operands, receiver)] : nativeOverloads(name);
}

function instantiate(
  generic: GenericFunction,
  operands: readonly Operand[],
  receiver: CqlType | undefined,
): NativeFunction {
  const { name, parameters } = generic;
  const signature = `system.${name}(${parameters.map((parameter) => parameter.label).join(', ')})`;
  const wrongCount = (): Error => invalid(`Invalid number of arguments for function ${signature}`);
  if (
    operands.length > parameters.length ||
    (parameters[operands.length]?.optional !== true && operands.length < parameters.length)
  )
    throw wrongCount();
  const own = operands.map((operand, i) => ownType(parameters[i], operand, receiver));
  const [first, ...others] = operands.map((operand, i) => {
    const { like, constraint } = parameters[i] ?? {};
    const borrowed = like && own[like.argument];
    const type = like?.always ? (borrowed ?? own[i]) : (own[i] ?? borrowed);
    if (!type) {
      throw invalid(
        `Cannot infer type of argument ${operand.text()} in call to function ${signature}: use type casts to disambiguate`,
      );
    }
    // Cassandra's collection functions do not recognize a clustering column in DESC order as a collection.
    const isDisguised = operand.form?.kind === 'descending-column' && isCollection(type);
    if (constraint && (isDisguised || !constraint.accepts(type))) {
      throw invalid(
        `Function system.${name} requires ${constraint.needs}, but found argument ${operand.text()} of type ${typeToCql(type)}`,
      );
    }
    return type;
  });
  if (!first) throw wrongCount();
  return generic.instantiate([first, ...others], receiver);
}

function ownType(
  parameter: Parameter | undefined,
  operand: Operand,
  receiver: CqlType | undefined,
): CqlType | undefined {
  if (parameter?.vectorOf && operand.form?.kind === 'array') {
    return { kind: 'vector', element: parameter.vectorOf, dimension: operand.form.length };
  }
  return operand.likelyType() ?? (parameter?.fallback === 'receiver' ? receiver : parameter?.fallback);
}

function checkArguments(callable: Callable, operands: readonly Operand[]): void {
  const { argumentTypes } = callable;
  if (operands.length !== argumentTypes.length) {
    throw invalid(
      `Invalid number of arguments in call to function ${fullName(callable)}: ${argumentTypes.length} required but ${operands.length} provided`,
    );
  }
  for (const [i, type] of argumentTypes.entries()) {
    if (operands[i]?.fit(type) !== 'none') continue;
    throw invalid(
      `Type error: ${operands[i]?.text()} cannot be passed as argument ${i} of function ${fullName(callable)} of type ${typeToCql(type)}`,
    );
  }
}

function fitOfCall(
  { argumentTypes, returnType }: Callable,
  operands: readonly Operand[],
  receiver: CqlType | undefined,
): Fit {
  if (receiver && fitOfType(returnType, receiver) === 'none') return 'none';
  if (argumentTypes.length !== operands.length) return 'none';
  return worstFit(argumentTypes.map((type, i) => operands[i]?.fit(type) ?? 'none'));
}

function bestOverload(
  name: ObjectName,
  candidates: readonly Callable[],
  operands: readonly Operand[],
  receiver: CqlType | undefined,
): Callable {
  const fits = candidates.map((candidate) => fitOfCall(candidate, operands, receiver));
  const possible = candidates.filter((_, i) => fits[i] !== 'none');
  const exact = candidates.filter((_, i) => fits[i] === 'exact');
  const chosen = mostNatural(exact, operands, receiver) ?? (possible.length === 1 ? possible[0] : undefined);
  if (chosen) return chosen;

  const operator = operatorOf(name);
  if (operator === undefined) throw noOverload(name, candidates, possible);
  const hasMarker = operands.some((operand) => operand.form?.kind === 'marker');
  const uniform = possible.find(({ argumentTypes }) =>
    argumentTypes.every((type) => receiver && sameType(type, receiver)),
  );
  if (uniform && !hasMarker) return uniform;
  const both = operands.map((operand) => operand.text()).join(' and ');
  throw invalid(
    possible.length === 0
      ? `the '${operator}' operation is not supported between ${both}`
      : `Ambiguous '${operator}' operation with args ${both}: use type hint to disambiguate, example '(int) ?'`,
  );
}

/**
 * A nested call can fit many types exactly: in `1 + 2 * 300`, the product may be a tinyint.
 * Cassandra takes any of them; this takes the one nearest to the operands' own types.
 */
function mostNatural(
  exact: readonly Callable[],
  operands: readonly Operand[],
  receiver: CqlType | undefined,
): Callable | undefined {
  if (exact.length < 2) return exact[0];
  const wanted = operands.map((operand) => operand.likelyType() ?? receiver);
  const matches = ({ argumentTypes }: Callable): number =>
    argumentTypes.filter((type, i) => wanted[i] && sameType(type, wanted[i])).length;
  return exact.reduce((best, candidate) => (matches(candidate) > matches(best) ? candidate : best));
}

function noOverload(name: ObjectName, candidates: readonly Callable[], possible: readonly Callable[]): Error {
  if (possible.length === 0) {
    return invalid(
      `Invalid call to function ${writtenName(name)}, none of its type signatures match (known type signatures: ${signatures(candidates)})`,
    );
  }
  if (writtenName(name) === 'system._negate')
    return invalid('Ambiguous negation: use type casts to disambiguate');
  return invalid(
    `Ambiguous call to function ${writtenName(name)} (can be matched by following signatures: ${signatures(possible)}): use type casts to disambiguate`,
  );
}

function signatures(callables: readonly Callable[]): string {
  const signature = (callable: Callable): string =>
    `${quoteName(keyspaceOf(callable))}.${quoteName(callable.name)} : (${callable.argumentTypes.map(typeToCql).join(', ')}) -> ${typeToCql(callable.returnType)}`;
  return callables.map(signature).join(', ');
}
