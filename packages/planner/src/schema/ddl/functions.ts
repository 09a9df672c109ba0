import type {
  CreateAggregateStatement,
  CreateFunctionStatement,
  DropFunctionStatement,
  Term,
  TypeNode,
} from '@cql-explain/grammar';
import type { CqlType, SchemaChange, Value } from '@cql-explain/values';
import { sameType, toLiteral, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { prepareTerm } from '../../terms/index.ts';
import type { Keyspace, UserAggregate, UserFunction } from '../model.ts';
import { listText } from '../options/properties.ts';
import { resolveType, writtenType } from '../resolve-type.ts';
import { keepsOrder } from '../type-relations.ts';
import { existingKeyspace, firstRepeated, type Outcome, type Step, skipOrRefuse, termScope } from './step.ts';

type Routine = UserFunction | UserAggregate;
type Creation = CreateFunctionStatement | CreateAggregateStatement;

function hasSignature(name: string, types: readonly CqlType[]): (routine: Routine) => boolean {
  return ({ name: other, argumentTypes }) =>
    other === name &&
    argumentTypes.length === types.length &&
    argumentTypes.every((type, at) => types[at] !== undefined && sameType(type, types[at]));
}

function checkNotFrozen(label: string, nodes: readonly TypeNode[]): void {
  const frozen = nodes.map((node) => writtenType(node)).find((text) => text.startsWith('frozen<'));
  if (frozen)
    throw invalid(`${label} '${frozen}' cannot be frozen; remove frozen<> modifier from '${frozen}'`);
}

function checkForm(statement: Creation, label: string): void {
  const { name } = statement.function;
  if (statement.ifNotExists && statement.orReplace) {
    throw invalid("Cannot use both 'OR REPLACE' and 'IF NOT EXISTS' directives");
  }
  if (/[/[\]]/.test(name)) throw invalid(`${label} name '${name}' is invalid`);
}

function changeOf(change: SchemaChange['change'], routine: Routine): SchemaChange {
  const { keyspace, name, argumentTypes } = routine;
  const target = 'body' in routine ? 'FUNCTION' : 'AGGREGATE';
  return { change, target, keyspace, name, argumentTypes: argumentTypes.map(typeToCql) };
}

/** The body is kept, not compiled: only a Java compiler could judge it. */
export function createFunction(statement: CreateFunctionStatement, step: Step): Outcome {
  const {
    function: { name },
    parameters,
    calledOnNullInput,
    language,
    body,
  } = statement;
  checkForm(statement, 'Function');
  if (!step.offline && language.toLowerCase() !== 'java') {
    throw invalid(
      'Currently only Java UDFs are available in Cassandra. For more information - CASSANDRA-18252 and CASSANDRA-17281',
    );
  }
  const argumentNames = parameters.map((parameter) => parameter.name);
  if (firstRepeated(argumentNames) !== undefined) {
    throw invalid(
      `Duplicate argument names for given function ${name} with argument names ${listText(argumentNames)}`,
    );
  }
  checkNotFrozen(
    'Argument',
    parameters.map((parameter) => parameter.type),
  );
  checkNotFrozen('Return type', [statement.returns]);
  const keyspace = existingKeyspace(step);
  const argumentTypes = parameters.map((parameter) => resolveType(parameter.type, keyspace));
  const returnType = resolveType(statement.returns, keyspace);

  const matches = hasSignature(name, argumentTypes);
  if (keyspace.aggregates.some(matches)) throw invalid(`Function '${name}' cannot replace an aggregate`);
  const old = keyspace.functions.find(matches);
  if (old && !statement.orReplace)
    return skipOrRefuse(statement.ifNotExists, `Function '${name}' already exists`);
  if (old && old.calledOnNullInput !== calledOnNullInput) {
    throw invalid(
      `Function '${name}' must have ${old.calledOnNullInput ? 'CALLED' : 'RETURNS NULL'} ON NULL INPUT directive`,
    );
  }
  if (old) checkReturnType('function', old, returnType);
  const created = {
    keyspace: keyspace.name,
    name,
    argumentNames,
    argumentTypes,
    returnType,
    calledOnNullInput,
    language,
    body,
  };
  return {
    keyspace: { ...keyspace, functions: [...keyspace.functions.filter((other) => other !== old), created] },
    change: changeOf(old ? 'UPDATED' : 'CREATED', created),
  };
}

function checkReturnType(label: string, old: Routine, returnType: CqlType): void {
  if (keepsOrder(returnType, old.returnType)) return;
  throw invalid(
    `Cannot replace ${label} '${old.name}', the new return type ${typeToCql(returnType)} is not compatible with ` +
      `the return type ${typeToCql(old.returnType)} of existing function`,
  );
}

function findPart(label: string, name: string, types: readonly CqlType[], keyspace: Keyspace): UserFunction {
  const found = keyspace.functions.find(hasSignature(name, types));
  if (found) return found;
  const problem = keyspace.aggregates.some(hasSignature(name, types))
    ? "isn't a scalar function"
    : "doesn't exist";
  throw invalid(`${label} function ${keyspace.name}.${name}(${types.map(typeToCql).join(', ')}) ${problem}`);
}

function initialValue(term: Term, type: CqlType, step: Step): Value {
  const prepared = prepareTerm(term, { name: 'INITCOND', type }, termScope(step, ''));
  if (prepared.kind !== 'constant') throw invalid('INITCOND must be a constant');
  return prepared.value;
}

export function createAggregate(statement: CreateAggregateStatement, step: Step): Outcome {
  const {
    function: { name },
    stateFunction,
    finalFunction,
  } = statement;
  checkForm(statement, 'Aggregate');
  checkNotFrozen('Argument', statement.argumentTypes);
  checkNotFrozen('State type', [statement.stateType]);
  const keyspace = existingKeyspace(step);
  const argumentTypes = statement.argumentTypes.map((node) => resolveType(node, keyspace));
  const stateType = resolveType(statement.stateType, keyspace);
  const state = findPart('State', stateFunction, [stateType, ...argumentTypes], keyspace);
  if (!sameType(state.returnType, stateType)) {
    throw invalid(
      `State function ${keyspace.name}.${stateFunction}(${state.argumentTypes.map(typeToCql).join(', ')}) return type ` +
        'must be the same as the first argument type - check STYPE, argument and return types',
    );
  }
  const { returnType } =
    finalFunction === undefined ? state : findPart('Final', finalFunction, [stateType], keyspace);
  const initial = statement.initialCondition
    ? initialValue(statement.initialCondition, stateType, step)
    : null;
  if (initial?.length === 0 && !['text', 'ascii', 'blob'].includes(stateType.kind)) {
    throw invalid('INITCOND must not be empty for all types except TEXT, ASCII, BLOB');
  }
  if (initial === null && !state.calledOnNullInput) {
    throw invalid(
      `Cannot create aggregate '${name}' without INITCOND because state function ${keyspace.name}.${stateFunction} ` +
        "does not accept 'null' arguments",
    );
  }

  const matches = hasSignature(name, argumentTypes);
  if (keyspace.functions.some(matches)) throw invalid(`Aggregate '${name}' cannot replace a function`);
  const old = keyspace.aggregates.find(matches);
  if (old && !statement.orReplace)
    return skipOrRefuse(statement.ifNotExists, `Aggregate '${name}' already exists`);
  if (old) checkReturnType('aggregate', old, returnType);
  const initialCondition = initial === null ? undefined : toLiteral(stateType, initial);
  const created = {
    keyspace: keyspace.name,
    name,
    argumentTypes,
    returnType,
    stateFunction,
    stateType,
    finalFunction,
    initialCondition,
  };
  return {
    keyspace: { ...keyspace, aggregates: [...keyspace.aggregates.filter((other) => other !== old), created] },
    change: changeOf(old ? 'UPDATED' : 'CREATED', created),
  };
}

export function dropRoutine(statement: DropFunctionStatement, step: Step): Outcome {
  const {
    function: { name },
    argumentTypes: nodes,
  } = statement;
  const { keyspace } = step;
  const label = statement.kind === 'drop-function' ? 'Function' : 'Aggregate';
  const signature = nodes ? `(${nodes.map((node) => writtenType(node)).join(', ')})` : '';
  const subject = `${label} '${step.keyspaceName}.${name}${signature}'`;
  if (!keyspace) return skipOrRefuse(statement.ifExists, `${subject} doesn't exist`);
  const named = (routine: Routine): boolean => routine.name === name;
  if (!nodes && [...keyspace.functions, ...keyspace.aggregates].filter(named).length > 1) {
    const words = `${label.toUpperCase()} ${name}`;
    throw invalid(
      `'DROP ${words}' matches multiple function definitions; specify the argument types by issuing a statement ` +
        `like 'DROP ${words} (type, type, ...)'. You can use cqlsh 'DESCRIBE ${words}' command to find all overloads`,
    );
  }
  checkNotFrozen('Argument', nodes ?? []);
  const matches = nodes
    ? hasSignature(
        name,
        nodes.map((node) => resolveType(node, keyspace)),
      )
    : named;
  const routine = label === 'Function' ? keyspace.functions.find(matches) : keyspace.aggregates.find(matches);
  if (!routine) return skipOrRefuse(statement.ifExists, `${subject} doesn't exist`);
  checkUnused(routine, subject, keyspace);
  return {
    keyspace: {
      ...keyspace,
      functions: keyspace.functions.filter((other) => other !== routine),
      aggregates: keyspace.aggregates.filter((other) => other !== routine),
    },
    change: changeOf('DROPPED', routine),
  };
}

function checkUnused(routine: Routine, subject: string, keyspace: Keyspace): void {
  const is = (name: string | undefined, types: readonly CqlType[]): boolean =>
    name !== undefined && hasSignature(name, types)(routine);
  const aggregates = keyspace.aggregates
    .filter(
      ({ stateFunction, finalFunction, stateType, argumentTypes }) =>
        is(stateFunction, [stateType, ...argumentTypes]) || is(finalFunction, [stateType]),
    )
    .map((aggregate) => `${keyspace.name}.${aggregate.name}`);
  if (aggregates.length > 0)
    throw invalid(`${subject} is still referenced by aggregates ${aggregates.join(', ')}`);
  const tables = [...keyspace.tables.values()]
    .filter((table) =>
      [...table.columns.values()].some(
        ({ type, mask }) =>
          mask?.keyspace === keyspace.name &&
          is(mask.name, [type, ...mask.arguments.map((argument) => argument.type)]),
      ),
    )
    .map((table) => table.name);
  if (tables.length > 0)
    throw invalid(`${subject} is still referenced by column masks in tables ${tables.join(', ')}`);
}
