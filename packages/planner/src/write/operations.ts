import { type Assignment, type ColumnPath, printTerm, type Term } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { isCollection, isMultiCell, setOf } from '@cql-explain/values/internal';
import { invalid, StatementError } from '../errors.ts';
import { type Column, findColumn, isPrimaryKey, type Table } from '../schema/index.ts';
import { type PreparedTerm, prepareTerm, type Receiver, type TermScope } from '../terms/index.ts';
import { findField, keyReceiver, valueReceiver } from './receivers.ts';
import { refuse } from './refusal.ts';

/** One change to one column. `Operand` is a term in a plan, and a value once it is bound. */
export type Operation<Operand = PreparedTerm> = { readonly column: Column } & (
  | { readonly kind: 'set' | 'add' | 'subtract' | 'prepend'; readonly value: Operand }
  | { readonly kind: 'delete' }
  /** `key` is a list index, a map key, a set element or a field's position. */
  | { readonly kind: 'set-element'; readonly key: Operand; readonly value: Operand }
  | { readonly kind: 'delete-element'; readonly key: Operand }
);

const ADDABLE_UNDER_A_CONDITION: ReadonlySet<CqlType['kind']> = new Set<CqlType['kind']>([
  'ascii',
  'bigint',
  'counter',
  'decimal',
  'double',
  'float',
  'int',
  'smallint',
  'text',
  'tinyint',
  'varint',
]);

/** Whether Cassandra must read the row before it can say what the operation writes. */
export function needsRead({ kind, column: { type } }: Operation<unknown>): boolean {
  if (type.kind === 'list') return kind === 'subtract' || kind === 'set-element' || kind === 'delete-element';
  return kind === 'add' && type.kind !== 'counter' && !isCollection(type);
}

export function prepareSet(column: Column, term: Term, scope: TermScope): Operation {
  const value = prepareTerm(term, column, scope);
  if (column.type.kind === 'counter') {
    throw refuse(
      `Cannot set the value of counter column ${column.name} (counters can only be incremented/decremented, not set)`,
    );
  }
  return { kind: 'set', column, value };
}

export function prepareAssignment(
  assignment: Assignment,
  table: Table,
  conditional: boolean,
  scope: TermScope,
): Operation {
  const column = findColumn(table, assignment.kind === 'set' ? assignment.target.column : assignment.column);
  if (isPrimaryKey(column)) throw refuse(`PRIMARY KEY part ${column.name} found in SET part`);
  if (assignment.kind === 'set' && assignment.target.kind === 'column') {
    return prepareSet(column, assignment.value, scope);
  }
  // Cassandra checks the operand of a prepend before it checks the column.
  if (assignment.kind === 'prepend') prepareTerm(assignment.value, column, scope);
  const unsuitable = unsuitableColumn(assignment, column.type, conditional);
  if (unsuitable) {
    throw refuse(`Invalid operation (${describe(assignment)}) for ${unsuitable} ${column.name}`);
  }
  if (assignment.kind === 'set') {
    const { key, receiver } = prepareElement(assignment.target, column, scope);
    return { kind: 'set-element', column, key, value: prepareTerm(assignment.value, receiver, scope) };
  }
  const { kind, value } = assignment;
  const { type } = column;
  if (type.kind !== 'map') return { kind, column, value: prepareTerm(value, column, scope) };
  try {
    const receiver = kind === 'add' ? column : { name: column.name, type: setOf(type.key, true) };
    return { kind, column, value: prepareTerm(value, receiver, scope) };
  } catch (error) {
    if (!(error instanceof StatementError) || error.code !== 'invalid') throw error;
    const expected = kind === 'add' ? 'addition has to be a map' : 'substraction has to be a set';
    throw invalid(`Value for a map ${expected}, but was: '${printTerm(value)}'`);
  }
}

/** Cassandra's words for a column that cannot take this assignment. */
function unsuitableColumn(assignment: Assignment, type: CqlType, conditional: boolean): string | undefined {
  if (assignment.kind === 'prepend') {
    if (type.kind !== 'list') return 'non list column';
    return type.frozen ? 'frozen list column' : undefined;
  }
  if (assignment.kind === 'set' && assignment.target.kind === 'field') {
    if (type.kind !== 'udt') return 'non-UDT column';
    return type.frozen ? 'frozen UDT column' : undefined;
  }
  if (isCollection(type)) {
    if (type.frozen) return 'frozen collection column';
    return assignment.kind === 'set' && type.kind === 'set' ? 'set column' : undefined;
  }
  if (assignment.kind === 'set') return 'non collection column';
  if (assignment.kind === 'add' && (type.kind === 'tuple' || type.kind === 'udt')) return 'tuple column';
  if (assignment.kind === 'add' && conditional) {
    return ADDABLE_UNDER_A_CONDITION.has(type.kind) ? undefined : 'non-numeric and non-text type';
  }
  return type.kind === 'counter' ? undefined : 'non counter column';
}

function describe(assignment: Assignment): string {
  const value = printTerm(assignment.value);
  if (assignment.kind === 'set') {
    const { target } = assignment;
    if (target.kind === 'element') return `${target.column}[${printTerm(target.key)}] = ${value}`;
    return `${target.column}${target.kind === 'field' ? `.${target.field}` : ''} = ${value}`;
  }
  const { column, kind } = assignment;
  if (kind === 'prepend') return `${column} = ${value} + ${column}`;
  return `${column} = ${column} ${kind === 'add' ? '+' : '-'} ${value}`;
}

function prepareElement(
  path: ColumnPath,
  column: Column,
  scope: TermScope,
): { key: PreparedTerm; receiver: Receiver } {
  if (path.kind === 'element') {
    return { key: prepareTerm(path.key, keyReceiver(column), scope), receiver: valueReceiver(column) };
  }
  const name = path.kind === 'field' ? path.field : '';
  const field = column.type.kind === 'udt' ? findField(column, column.type, name) : undefined;
  if (!field) throw invalid(`UDT column ${column.name} does not have a field named ${name}`);
  return field;
}

export function prepareDeletion(path: ColumnPath, table: Table, scope: TermScope): Operation {
  const column = findColumn(table, path.column);
  const { name, type } = column;
  if (isPrimaryKey(column)) {
    throw refuse(`Invalid identifier ${name} for deletion (should not be a PRIMARY KEY part)`);
  }
  if (path.kind === 'column') return { kind: 'delete', column };
  if (path.kind === 'field') {
    if (type.kind !== 'udt') throw refuse(`Invalid field deletion operation for non-UDT column ${name}`);
    if (type.frozen) throw refuse(`Frozen UDT column ${name} does not support field deletions`);
  } else if (!isCollection(type) || !isMultiCell(type)) {
    const sort = isCollection(type) ? 'frozen' : 'non';
    throw refuse(`Invalid deletion operation for ${sort} collection column ${name}`);
  }
  return { kind: 'delete-element', column, key: prepareElement(path, column, scope).key };
}
