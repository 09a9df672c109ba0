import type {
  AlterTypeStatement,
  CreateTypeStatement,
  DropTypeStatement,
  TypeChange,
  TypeNode,
} from '@cql-explain/grammar';
import type { CqlType, SchemaChange, UdtField } from '@cql-explain/values';
import { subtypes } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { compareNames, mapColumns, without } from '../build.ts';
import type { Column, Keyspace, Table, UserAggregate, UserFunction, UserType } from '../model.ts';
import { isNative, resolveType, writtenType } from '../resolve-type.ts';
import { usesUserType, withUserType } from '../type-relations.ts';
import { existingKeyspace, firstRepeated, type Outcome, qualified, type Step, skipOrRefuse } from './step.ts';

const MAX_TYPE_PARTS = 10_000;
const MAX_TYPE_DEPTH = 100;

export function createType(statement: CreateTypeStatement, step: Step): Outcome {
  const keyspace = existingKeyspace(step);
  const { name } = statement.type;
  if (keyspace.types.has(name)) {
    return skipOrRefuse(statement.ifNotExists, `A user type with name '${name}' already exists`);
  }
  const repeated = firstRepeated(statement.fields.map((field) => field.name));
  if (repeated !== undefined) throw invalid(`Duplicate field name '${repeated}' in type '${name}'`);
  for (const field of statement.fields) checkFieldType(field.type);
  const fields = statement.fields.map((field) => ({
    name: field.name,
    type: resolveType(field.type, keyspace),
  }));
  const type: UserType = { kind: 'udt', keyspace: keyspace.name, name, fields, frozen: false };
  checkSize(type);
  return outcome('CREATED', name, { ...keyspace, types: new Map(keyspace.types).set(name, type) });
}

export function alterType(statement: AlterTypeStatement, step: Step): Outcome {
  const { keyspace } = step;
  const { name } = statement.type;
  const type = keyspace?.types.get(name);
  if (!keyspace || !type)
    return skipOrRefuse(statement.ifExists, `Type ${step.keyspaceName}.${name} doesn't exist`);
  const fields = changedFields(statement.change, type, keyspace);
  const after = spread({ ...type, fields }, keyspace);
  after.types.forEach(checkSize);
  return outcome('UPDATED', name, after);
}

export function dropType(statement: DropTypeStatement, step: Step): Outcome {
  const { keyspace } = step;
  const { name } = statement.type;
  const written = `'${step.keyspaceName}.${name}'`;
  if (!keyspace?.types.has(name)) return skipOrRefuse(statement.ifExists, `Type ${written} doesn't exist`);
  const uses = (type: CqlType): boolean => usesUserType(type, name);
  const types = without(keyspace.types, name);
  const users = {
    functions: [...keyspace.functions, ...keyspace.aggregates]
      .filter((routine) => [routine.returnType, ...routine.argumentTypes].some(uses))
      .map((routine) => `${keyspace.name}.${routine.name}`),
    'user types': [...types.values()].filter(uses).map((type) => type.name),
    tables: [...keyspace.tables.values()]
      .filter((table) => !table.view && [...table.columns.values()].some((column) => uses(column.type)))
      .map((table) => table.name),
  };
  for (const [what, names] of Object.entries(users)) {
    if (names.length > 0) {
      throw invalid(
        `Cannot drop user type ${written} as it is still used by ${what} ${names.sort(compareNames).join(', ')}`,
      );
    }
  }
  return outcome('DROPPED', name, { ...keyspace, types });
}

function outcome(change: SchemaChange['change'], name: string, keyspace: Keyspace): Outcome {
  return { keyspace, change: { change, target: 'TYPE', keyspace: keyspace.name, name } };
}

/** A few short statements could otherwise make a type that doubles at each level. */
function checkSize(type: UserType): void {
  let parts = 0;
  const visit = (inner: CqlType, depth: number): void => {
    if (++parts > MAX_TYPE_PARTS || depth > MAX_TYPE_DEPTH) {
      throw invalid(
        `Type ${type.name} is too large: with the types that it holds, the limits are ${MAX_TYPE_PARTS} parts and ${MAX_TYPE_DEPTH} levels`,
      );
    }
    for (const next of subtypes(inner)) visit(next, depth + 1);
  };
  visit(type, 0);
}

function checkFieldType(node: TypeNode): void {
  if (isNative(node, 'counter')) throw invalid('A user type cannot contain counters');
  if (node.kind === 'udt') throw invalid('A user type cannot contain non-frozen UDTs');
}

function changedFields(change: TypeChange, type: UserType, keyspace: Keyspace): readonly UdtField[] {
  if (change.kind === 'change-type') throw invalid('Altering field types is no longer supported');
  return change.kind === 'add' ? addField(change, type, keyspace) : renameFields(change, type, keyspace);
}

function addField(
  change: Extract<TypeChange, { kind: 'add' }>,
  type: UserType,
  keyspace: Keyspace,
): readonly UdtField[] {
  const { name, type: node } = change.field;
  const typeName = qualified(type.keyspace, type.name);
  checkFieldType(node);
  if (type.fields.some((field) => field.name === name)) {
    skipOrRefuse(
      change.ifNotExists,
      `Cannot add field ${name} to type ${typeName}: a field with name ${name} already exists`,
    );
    return type.fields;
  }
  const fieldType = resolveType(node, keyspace);
  const refusal = `Cannot add new field ${name} of type ${writtenType(node)} to user type ${typeName} as`;
  if (usesUserType(fieldType, type.name)) throw invalid(`${refusal} it would create a circular reference`);
  const keyed = [...keyspace.tables.values()]
    .filter((table) => table.partitionKey.some((column) => usesUserType(column.type, type.name)))
    .map((table) => qualified(table.keyspace, table.name));
  if (keyed.length > 0) {
    throw invalid(
      `${refusal} the type is being used in partition key by the following tables: ${keyed.join(', ')}`,
    );
  }
  return [...type.fields, { name, type: fieldType }];
}

function renameFields(
  change: Extract<TypeChange, { kind: 'rename' }>,
  type: UserType,
  keyspace: Keyspace,
): UdtField[] {
  const typeName = qualified(type.keyspace, type.name);
  const aggregates = keyspace.aggregates
    .filter(
      (aggregate) => aggregate.initialCondition !== undefined && usesUserType(aggregate.stateType, type.name),
    )
    .map((aggregate) => `${keyspace.name}.${aggregate.name}`);
  if (aggregates.length > 0) {
    throw invalid(
      `Cannot alter user type ${typeName} as it is still used in INITCOND by aggregates ${aggregates.join(', ')}`,
    );
  }
  const names = new Map(change.renamings.map(({ from, to }) => [from, to]));
  for (const from of names.keys()) {
    if (!type.fields.some((field) => field.name === from)) {
      skipOrRefuse(change.ifExists, `Unkown field ${from} in user type ${typeName}`);
    }
  }
  const fields = type.fields.map((field) => ({ ...field, name: names.get(field.name) ?? field.name }));
  const repeated = firstRepeated(fields.map((field) => field.name));
  if (repeated !== undefined) throw invalid(`Duplicate field name ${repeated} in type ${typeName}`);
  return fields;
}

/** Types hold their user types by value, so every holder gets the new definition. */
function spread(altered: UserType, keyspace: Keyspace): Keyspace {
  const update = (type: CqlType): CqlType => withUserType(type, altered);
  const typed = <Item extends { readonly type: CqlType }>(item: Item): Item => ({
    ...item,
    type: update(item.type),
  });
  const column = (before: Column): Column => ({
    ...typed(before),
    mask: before.mask && { ...before.mask, arguments: before.mask.arguments.map(typed) },
  });
  const table = (before: Table): Table =>
    [...before.columns.values()].some(({ type }) => usesUserType(type, altered.name))
      ? mapColumns(before, column)
      : before;
  const userType = (before: UserType): UserType =>
    before.name === altered.name ? altered : { ...before, fields: before.fields.map(typed) };
  const routine = <Routine extends UserFunction | UserAggregate>(before: Routine): Routine => ({
    ...before,
    argumentTypes: before.argumentTypes.map(update),
    returnType: update(before.returnType),
  });
  return {
    ...keyspace,
    types: new Map([...keyspace.types].map(([name, type]) => [name, userType(type)])),
    tables: new Map([...keyspace.tables].map(([name, before]) => [name, table(before)])),
    functions: keyspace.functions.map(routine),
    aggregates: keyspace.aggregates.map((before) => ({
      ...routine(before),
      stateType: update(before.stateType),
    })),
  };
}
