import type { ArithmeticOf, CallOf, CastOf, NegationOf } from '@cql-explain/grammar';
import type { CqlType, Value } from '@cql-explain/values';
import {
  FunctionFailure,
  genericFunction,
  OPERATOR_FUNCTIONS,
  quoteName,
  typeToCql,
} from '@cql-explain/values/internal';
import { invalid, StatementError } from '../errors.ts';
import type { ObjectName } from '../schema/index.ts';
import { writtenName } from '../written-name.ts';
import { joinText } from './collections.ts';
import type { Bindings, Evaluator, Input } from './model.ts';
import { attempt, type Compilation, type Compiled, type Fit, fitOfType, type Operand } from './operand.ts';
import { type Callable, fullName, keyspaceOf, operatorOf, resolveFunction } from './overloads.ts';

type CallLike<Item> = CallOf<Item> | ArithmeticOf<Item> | NegationOf<Item> | CastOf<Item>;

/** Operators and casts are calls of native functions. */
export function asCall<Item>(node: CallLike<Item>): { name: ObjectName; items: readonly Item[] } {
  const native = (name: string): ObjectName => ({ keyspace: 'system', name });
  switch (node.kind) {
    case 'call':
      return { name: node.function, items: node.arguments };
    case 'arithmetic':
      return { name: native(OPERATOR_FUNCTIONS[node.operator]), items: [node.left, node.right] };
    case 'negation':
      return { name: native('_negate'), items: [node.operand] };
    case 'cast':
      return { name: native(`cast_as_${node.type}`), items: [node.operand] };
  }
}

/** In a term, which overload is meant depends on the receiver too. */
export function termCallOperand(
  name: ObjectName,
  operands: readonly Operand[],
  compilation: Compilation,
): Operand {
  const resolve = (type: CqlType | undefined): Callable | undefined =>
    resolveFunction(name, operands, type, compilation.scope);
  // Each of an operator's 81 overloads asks again, so nested calls would take exponential time without this.
  const returnTypes = new Map<string | undefined, CqlType | undefined>();
  const returnTypeFor = (type: CqlType | undefined): CqlType | undefined => {
    const key = type && typeToCql(type);
    if (!returnTypes.has(key)) returnTypes.set(key, attempt(() => resolve(type))?.returnType);
    return returnTypes.get(key);
  };
  const ownType = (): CqlType | undefined => (name.name === 'token' ? undefined : returnTypeFor(undefined));
  const prefix = name.keyspace ? `${quoteName(name.keyspace)}.` : '';
  return {
    text: () => `${name.name === 'token' ? 'token' : prefix + quoteName(name.name)}(${joinText(operands)})`,
    exactType: ownType,
    likelyType: ownType,
    fit: (type): Fit => {
      // A call that does not resolve passes here, and gives its own error when it is compiled.
      const returnType =
        name.name === 'token' || genericFunction(name.name) ? undefined : returnTypeFor(type);
      return returnType ? fitOfType(returnType, type) : 'assignable';
    },
    compile: (receiver): Compiled => {
      const callable = resolve(receiver?.type);
      if (!callable) throw invalid(`Unknown function ${writtenName(name)} called`);
      if (isAggregate(callable)) throw invalid('Aggregation function are not supported in the where clause');
      if (receiver && fitOfType(callable.returnType, receiver.type) === 'none') {
        const operator = operatorOf(name);
        const what = operator ? `operation ${operator}` : `function ${fullName(callable)}`;
        throw invalid(
          `Type error: cannot assign result of ${what} (type ${typeToCql(callable.returnType)}) to ${receiver.name} (type ${typeToCql(receiver.type)})`,
        );
      }
      return compileCall(callable, operands, compilation);
    },
  };
}

export function isAggregate({ kind }: Callable): boolean {
  return kind === 'aggregate' || kind === 'user-aggregate';
}

export function compileCall(
  callable: Callable,
  operands: readonly Operand[],
  compilation: Compilation,
): Compiled {
  const { name, argumentTypes, returnType } = callable;
  const aggregatesBefore = compilation.aggregates;
  const columnsRead: number[] = [];
  const compiled = operands.map((operand, i) => {
    const type = argumentTypes[i];
    const argument = operand.compile(type && { name: `arg${i}(${fullName(callable).toLowerCase()})`, type });
    columnsRead.push(compilation.columns.length);
    return argument;
  });
  if (isAggregate(callable) && compilation.aggregates++ > aggregatesBefore) {
    throw invalid('aggregate functions cannot be used as arguments of aggregate functions');
  }
  if ('keyspace' in callable)
    compilation.userFunctions.push({ keyspace: callable.keyspace, name, argumentTypes });
  compilation.calls++;
  const isScalar = callable.kind === 'scalar';
  if (!isScalar || callable.impure) compilation.impure = true;
  const isMonotonic =
    isScalar &&
    callable.monotonic === true &&
    compiled[0]?.isMonotonic === true &&
    columnsRead[0] === columnsRead.at(-1);
  return { type: returnType, evaluate: callEvaluator(callable, compiled), isMonotonic };
}

function callEvaluator(callable: Callable, compiled: readonly Compiled[]): Evaluator {
  const argumentsOf = (input: Input): Value[] =>
    compiled.map((argument) => {
      const value = argument.evaluate(input);
      if (value === 'unset')
        throw invalid(`Invalid unset value for argument in call to function ${callable.name}`);
      return value;
    });
  if (callable.kind !== 'aggregate') return (input) => invoke(callable, argumentsOf(input), input.bindings);
  return (input) => {
    const values = input.rows.map((row) => argumentsOf({ ...input, rows: [row] })[0] ?? null);
    return invoke(callable, values, input.bindings);
  };
}

export function invoke(callable: Callable, values: readonly Value[], { clock }: Bindings): Value {
  if (callable.kind !== 'scalar' && callable.kind !== 'aggregate') {
    throw failure(callable, 'user-defined functions run only inside Cassandra');
  }
  try {
    return callable.kind === 'scalar' ? callable.call(values, clock) : callable.reduce(values);
  } catch (error) {
    throw error instanceof FunctionFailure ? failure(callable, error.message) : error;
  }
}

function failure(callable: Callable, cause: string): StatementError {
  const subject = {
    keyspace: keyspaceOf(callable),
    name: callable.name,
    argumentTypes: callable.argumentTypes.map(typeToCql),
  };
  const operator = operatorOf(subject);
  const message = operator
    ? `the operation '${subject.argumentTypes.join(` ${operator} `)}' failed: ${cause}`
    : `execution of '${fullName(callable)}[${subject.argumentTypes.join(', ')}]' failed: ${cause}`;
  return new StatementError('function-failure', message, subject);
}
