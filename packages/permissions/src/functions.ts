import { parseType, printType, type SyntaxNode, type TypeNode } from '@cql-explain/grammar';
import { callsOf } from '@cql-explain/grammar/internal';
import type { AggregateFacts, FunctionFacts, StatementScope } from './facts.ts';
import { needs, type Requirement } from './requirement.ts';
import type { FunctionResource } from './resource.ts';

/**
 * EXECUTE on each user-defined function that a statement calls, and on the parts of each aggregate.
 * Telling overloads apart takes type inference, so all with the right number of arguments count.
 */
export function callRequirements<Type>(
  statement: SyntaxNode,
  tableKeyspace: string,
  scope: StatementScope<Type>,
): Requirement[] {
  return callsOf(statement).flatMap((call) => {
    const keyspace = call.function.keyspace ?? tableKeyspace;
    return overloads(keyspace, call.function.name, scope)
      .filter(({ argumentTypes }) => argumentTypes.length === call.arguments.length)
      .flatMap((called) => [called, ...partsOf(called)])
      .map((called) => needs('EXECUTE', toResource(keyspace, called, scope)));
  });
}

/** The existing functions and aggregates of a name, or the one among them with these argument types. */
export function findFunctions<Type>(
  keyspace: string,
  name: string,
  argumentTypes: readonly TypeNode[] | undefined,
  scope: StatementScope<Type>,
): FunctionResource[] {
  const all = overloads(keyspace, name, scope).map((found) => toResource(keyspace, found, scope));
  if (!argumentTypes) return all;
  const wanted = signatureOf(argumentTypes);
  return all.filter((found) => signatureOf(found.argumentTypes.map(parseType)) === wanted);
}

/** The function as the schema spells it, or as the statement does where there is none. */
export function functionResource<Type>(
  keyspace: string,
  name: string,
  argumentTypes: readonly TypeNode[],
  scope: StatementScope<Type>,
): FunctionResource {
  const [existing] = findFunctions(keyspace, name, argumentTypes, scope);
  return existing ?? { kind: 'function', keyspace, name, argumentTypes: argumentTypes.map(printType) };
}

function overloads<Type>(
  keyspace: string,
  name: string,
  { schema }: StatementScope<Type>,
): FunctionFacts<Type>[] {
  const { functions = [], aggregates = [] } = schema.keyspaces.get(keyspace) ?? {};
  return [...functions, ...aggregates].filter((candidate) => candidate.name === name);
}

function partsOf<Type>(called: FunctionFacts<Type> | AggregateFacts<Type>): FunctionFacts<Type>[] {
  if (!('stateFunction' in called)) return [];
  const { stateFunction, stateType, finalFunction, argumentTypes } = called;
  const state = { name: stateFunction, argumentTypes: [stateType, ...argumentTypes] };
  return finalFunction === undefined ? [state] : [state, { name: finalFunction, argumentTypes: [stateType] }];
}

function toResource<Type>(
  keyspace: string,
  found: FunctionFacts<Type>,
  scope: StatementScope<Type>,
): FunctionResource {
  const argumentTypes = found.argumentTypes.map((type) => scope.printType(type));
  return { kind: 'function', keyspace, name: found.name, argumentTypes };
}

/** Equal for two spellings of the same arguments: `frozen` and a type's keyspace make no difference. */
function signatureOf(types: readonly TypeNode[]): string {
  const signature = (type: TypeNode): string => {
    switch (type.kind) {
      case 'frozen':
        return signature(type.type);
      case 'list':
      case 'set':
        return `${type.kind}<${signature(type.element)}>`;
      case 'vector':
        return `vector<${signature(type.element)},${type.dimension}>`;
      case 'map':
        return `map<${signatureOf([type.key, type.value])}>`;
      case 'tuple':
        return `tuple<${signatureOf(type.elements)}>`;
      case 'udt':
        return JSON.stringify(type.name.name);
      default:
        return printType(type);
    }
  };
  return types.map(signature).join();
}
