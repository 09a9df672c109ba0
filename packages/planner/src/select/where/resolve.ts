import {
  type Marker,
  printRelation,
  printTerm,
  type Relation,
  type Term,
  type TupleOf,
} from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { freeze, isCollection, listOf, NATIVE } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { isKnownPartitioner } from '../../ring/index.ts';
import { findColumn } from '../../schema/lookup.ts';
import type { Column, Table } from '../../schema/model.ts';
import {
  isAssignable,
  type PreparedTerm,
  prepareTerm,
  type Receiver,
  type TermScope,
} from '../../terms/index.ts';
import { type Condition, namesOf } from './condition.ts';

type RelationOf<Kind extends Relation['kind']> = Extract<Relation, { kind: Kind }>;

/** Resolves names and checks types. Whether Cassandra supports the conditions is for `restrict` to say. */
export function resolveConditions(
  relations: readonly Relation[],
  table: Table,
  scope: TermScope,
  partitioner?: string,
): Condition[] {
  return relations.map((relation) => ({
    relation,
    subject: 'column',
    boundList: false,
    ...resolve(relation, table, scope, partitioner),
  }));
}

type Resolved = Pick<Condition, 'columns' | 'operator' | 'terms'> & Partial<Condition>;

function resolve(
  relation: Relation,
  table: Table,
  scope: TermScope,
  partitioner: string | undefined,
): Resolved {
  switch (relation.kind) {
    case 'column': {
      const column = findColumn(table, relation.column);
      const terms = [prepareTerm(relation.value, receiverOf(column, relation.operator), scope)];
      return { columns: [column], operator: relation.operator, terms };
    }
    case 'in': {
      const column = findColumn(table, relation.column);
      const list = { name: `in(${column.name})`, type: listOf(freeze(column.type), true) };
      const values = resolveIn(relation.values, list, scope, (term) => prepareTerm(term, column, scope));
      return { columns: [column], ...values };
    }
    case 'element':
      return resolveEntry(relation, findColumn(table, relation.column), scope);
    case 'is-not-null':
      return { columns: [findColumn(table, relation.column)], operator: 'is not null', terms: [] };
    case 'token': {
      const columns = tokenColumns(relation, table);
      const terms = [prepareTerm(relation.value, tokenReceiver(relation.value, scope, partitioner), scope)];
      return { subject: 'token', columns, operator: relation.operator, terms };
    }
    case 'tuple': {
      const columns = tupleColumns(relation, table);
      const terms = [prepareTuple(relation.value, columns, scope)];
      return { subject: 'tuple', columns, operator: relation.operator, terms };
    }
    case 'tuple-in': {
      const columns = tupleColumns(relation, table);
      const tuple = tupleReceiver(columns);
      const list = { name: `in${tuple.name}`, type: listOf(tuple.type, true) };
      const values = resolveIn(relation.values, list, scope, (term) => prepareTuple(term, columns, scope));
      return { subject: 'tuple', columns, ...values };
    }
    case 'index-expression': {
      // Only the index's own code knows the type it takes. Text is what the known ones use.
      const terms = [
        prepareTerm(relation.value, { name: 'custom index expression', type: NATIVE.text }, scope),
      ];
      return { columns: [], operator: 'expr', terms };
    }
  }
}

function resolveIn<Item>(
  values: Marker | { readonly kind: 'values'; readonly elements: readonly Item[] },
  list: Receiver,
  scope: TermScope,
  prepare: (item: Item) => PreparedTerm,
): Pick<Condition, 'operator' | 'terms' | 'boundList'> {
  if (values.kind === 'marker')
    return { operator: 'in', terms: [prepareTerm(values, list, scope)], boundList: true };
  const terms = values.elements.map(prepare);
  return { operator: terms.length === 1 ? '=' : 'in', terms, boundList: false };
}

/** The type of what CONTAINS looks for. */
export function containedType(type: CqlType): CqlType {
  if (!isCollection(type)) return type;
  return type.kind === 'map' ? type.value : type.element;
}

/** To Cassandra, a clustering column in DESC order is no collection, whatever its type. */
function receiverOf({ name, type, descending }: Column, operator: string): Receiver {
  if (operator === 'contains key') {
    if (type.kind !== 'map' || descending) throw invalid(`Cannot use CONTAINS KEY on non-map column ${name}`);
    return { name: `key(${name})`, type: type.key };
  }
  if (operator !== 'contains') return { name, type };
  if (!isCollection(type) || descending)
    throw invalid(`Cannot use CONTAINS on non-collection column ${name}`);
  return { name: `value(${name})`, type: containedType(type) };
}

function resolveEntry(relation: RelationOf<'element'>, column: Column, scope: TermScope): Resolved {
  if (column.type.kind === 'list') {
    throw invalid(`Indexes on list entries (${column.name}[index] = value) are not currently supported.`);
  }
  if (column.type.kind !== 'map' || column.descending)
    throw invalid(`Column ${column.name} cannot be used as a map`);
  const terms = [
    prepareTerm(relation.key, receiverOf(column, 'contains key'), scope),
    prepareTerm(relation.value, receiverOf(column, 'contains'), scope),
  ];
  return { columns: [column], operator: relation.operator === '=' ? 'entry' : relation.operator, terms };
}

function tokenColumns(relation: RelationOf<'token'>, table: Table): Column[] {
  const columns = relation.columns.map((name) => findColumn(table, name));
  if (!table.partitionKey.every((column) => columns.includes(column))) {
    throw invalid('The token() function must be applied to all partition key components or none of them');
  }
  if (new Set(columns).size < columns.length) {
    throw invalid('The token() function contains duplicate partition key components');
  }
  if (columns.length > table.partitionKey.length) {
    throw invalid('The token() function must contains only partition key components');
  }
  if (columns.some((column, position) => column.position !== position)) {
    throw invalid(
      `The token function arguments must be in the partition key order: ${namesOf(table.partitionKey)}`,
    );
  }
  return columns;
}

/** Another partitioner has tokens of another type, so any type that a partitioner uses will do. */
function tokenReceiver(value: Term, scope: TermScope, partitioner: string | undefined): Receiver {
  const name = 'partition key token';
  const others = isKnownPartitioner(partitioner) ? [] : [NATIVE.varint, NATIVE.blob, NATIVE.text];
  return { name, type: others.find((type) => isAssignable(value, { name, type }, scope)) ?? NATIVE.bigint };
}

function tupleColumns(relation: RelationOf<'tuple' | 'tuple-in'>, table: Table): Column[] {
  const columns: Column[] = [];
  for (const name of relation.columns) {
    const column = findColumn(table, name);
    const previous = columns.at(-1);
    if (column.kind !== 'clustering') {
      throw invalid(
        `Multi-column relations can only be applied to clustering columns but was applied to: ${name}`,
      );
    }
    if (columns.includes(column)) {
      throw invalid(`Column "${name}" appeared twice in a relation: ${printRelation(relation)}`);
    }
    if (previous && column.position !== previous.position + 1) {
      throw invalid(
        `Clustering columns must appear in the PRIMARY KEY order in multi-column relations: ${printRelation(relation)}`,
      );
    }
    columns.push(column);
  }
  return columns;
}

function tupleReceiver(columns: readonly Column[]): Receiver {
  return {
    name: `(${namesOf(columns, ',')})`,
    type: { kind: 'tuple', elements: columns.map((column) => column.type) },
  };
}

function prepareTuple(
  term: TupleOf<Term> | Marker,
  columns: readonly Column[],
  scope: TermScope,
): PreparedTerm {
  if (term.kind === 'marker') return prepareTerm(term, tupleReceiver(columns), scope);
  if (term.elements.length !== columns.length) {
    throw invalid(
      `Expected ${columns.length} elements in value tuple, but got ${term.elements.length}: ${printTerm(term)}`,
    );
  }
  // Type errors and marker names speak of the columns, not of the tuple's fields.
  for (const [position, column] of columns.entries()) {
    const element = term.elements[position];
    if (element) prepareTerm(element, column, scope);
  }
  return prepareTerm(term, tupleReceiver(columns), { ...scope, variables: [] });
}

/** The marker that gives each partition key column, so that a driver can route; none unless all have one. */
export function partitionKeyIndexes(table: Table, conditions: readonly Condition[]): number[] {
  const indexes = new Map<Column | undefined, number>();
  for (const { subject, columns, operator, terms, boundList } of conditions) {
    if (subject !== 'column' || boundList || operator.startsWith('contains')) continue;
    for (const term of terms) if (term.kind === 'marker') indexes.set(columns[0], term.index);
  }
  const found = table.partitionKey.flatMap((column) => indexes.get(column) ?? []);
  return found.length === table.partitionKey.length ? found : [];
}
