import type {
  DeleteStatement,
  InsertStatement,
  Relation,
  Term,
  UpdateStatement,
  UsingOptions,
  WriteStatement,
} from '@cql-explain/grammar';
import { NATIVE } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import {
  type Column,
  findColumn,
  findTable,
  isPrimaryKey,
  type Schema,
  type Table,
} from '../schema/index.ts';
import {
  checkWriteClustering,
  partitionKeyIndexes,
  type Restrictions,
  resolveConditions,
  restrict,
} from '../select/index.ts';
import { prepareTerm, type TermScope, type Variable } from '../terms/index.ts';
import { type Conditions, prepareCondition } from './conditions.ts';
import { jsonRow } from './json-row.ts';
import { type Operation, prepareAssignment, prepareDeletion, prepareSet } from './operations.ts';
import type { StatementPlan } from './plan.ts';
import { refuse } from './refusal.ts';

type Keys = Pick<StatementPlan, 'restrictions' | 'partitionKeyIndexes'>;
type Body = Keys & Pick<StatementPlan, 'operations' | 'json'>;

const CONDITIONAL_TIMESTAMP = 'Cannot provide custom timestamp for conditional updates';

/** The checks come in Cassandra's order, so that a statement with two faults gets the same error. */
export function planStatement(
  schema: Schema,
  statement: WriteStatement,
  keyspace: string | undefined,
  variables: Variable[],
): StatementPlan {
  const table = findTable(schema, statement.table, keyspace);
  const scope: TermScope = { schema, keyspace: table.keyspace, table: table.name, variables };
  const using = prepareUsing(statement, scope);
  const conditions = prepareConditions(statement, table, scope);
  const body =
    statement.kind === 'insert'
      ? planInsert(statement, table, scope)
      : planChange(statement, table, conditions, scope);
  if (conditions && table.counter) throw refuse('Conditional updates are not supported on counter tables');
  if (conditions && using.timestamp) throw refuse(CONDITIONAL_TIMESTAMP);
  const plan: StatementPlan = { statement, table, conditions, ...using, ...body };
  if (statement.kind === 'delete' && conditions) checkConditionalDelete(plan);
  return plan;
}

export function prepareUsing(
  { timestamp, ttl }: UsingOptions,
  scope: TermScope,
): Pick<StatementPlan, 'timestamp' | 'ttl'> {
  return {
    timestamp: timestamp && prepareTerm(timestamp, { name: '[timestamp]', type: NATIVE.bigint }, scope),
    ttl: ttl && prepareTerm(ttl, { name: '[ttl]', type: NATIVE.int }, scope),
  };
}

function prepareConditions(
  statement: WriteStatement,
  table: Table,
  scope: TermScope,
): Conditions | undefined {
  if (statement.kind === 'insert') return statement.ifNotExists ? { kind: 'not-exists' } : undefined;
  if (statement.ifExists) return { kind: 'exists' };
  if (statement.conditions.length === 0) return undefined;
  if (statement.timestamp) throw refuse(CONDITIONAL_TIMESTAMP);
  return { kind: 'columns', tests: statement.conditions.map((test) => prepareCondition(test, table, scope)) };
}

function planInsert({ row }: InsertStatement, table: Table, scope: TermScope): Body {
  if (table.counter) throw refuse('INSERT statements are not allowed on counter tables, use UPDATE instead');
  if (row.kind === 'values') {
    if (row.columns.length !== row.values.length) throw invalid('Unmatched column names/values');
    if (new Set(row.columns).size < row.columns.length) throw invalid('The column names contains duplicates');
    return { ...planValues(row.columns, row.values, table, scope), json: undefined };
  }
  const json = {
    text: prepareTerm(row.json, { name: '[json]', type: NATIVE.text }, scope),
    omitted: row.omitted,
  };
  if (json.text.kind === 'constant') jsonRow(table, json.text.value, row.omitted);
  const names = [...table.columns.keys()];
  const markers = names.map((_, index): Term => ({ kind: 'marker', index, span: row.span }));
  return { ...planValues(names, markers, table, { ...scope, variables: [] }), partitionKeyIndexes: [], json };
}

function planValues(
  names: readonly string[],
  terms: readonly Term[],
  table: Table,
  scope: TermScope,
): Omit<Body, 'json'> {
  const where: Relation[] = [];
  const operations: Operation[] = [];
  for (const [at, value] of terms.entries()) {
    const column = findColumn(table, names[at] ?? '');
    if (!isPrimaryKey(column)) operations.push(prepareSet(column, value, scope));
    else where.push({ kind: 'column', column: column.name, operator: '=', value, span: value.span });
  }
  const keys = planKeys(where, table, 'UPDATE', scope);
  const staticOnly = keys.restrictions.clustering.length === 0 && touchesOnlyStatics(operations, undefined);
  if (!staticOnly) requireWholeClustering(table, keys.restrictions);
  return { ...keys, operations };
}

function planChange(
  statement: UpdateStatement | DeleteStatement,
  table: Table,
  conditions: Conditions | undefined,
  scope: TermScope,
): Body {
  const verb = statement.kind === 'update' ? 'UPDATE' : 'DELETE';
  const operations =
    statement.kind === 'update'
      ? statement.assignments.map((each) => prepareAssignment(each, table, conditions !== undefined, scope))
      : statement.targets.map((target) => prepareDeletion(target, table, scope));
  if (statement.where.some((relation) => relation.kind === 'index-expression')) {
    throw refuse('Custom index expressions cannot be used in WHERE clauses for UPDATE or DELETE statements');
  }
  const keys = planKeys(statement.where, table, verb, scope);
  const { clustering } = keys.restrictions;
  const staticOnly = touchesOnlyStatics(operations, conditions);
  if (staticOnly && clustering.length > 0) {
    throw refuse(
      `Invalid restrictions on clustering columns since the ${verb} statement modifies only static columns`,
    );
  }
  if (verb === 'UPDATE' && clustering.some(({ kind }) => kind === 'range')) {
    throw refuse('Slice restrictions are not supported on the clustering columns in UPDATE statements');
  }
  if (verb === 'UPDATE' && !staticOnly) requireWholeClustering(table, keys.restrictions);
  checkWriteClustering(table, keys.restrictions);
  return { ...keys, operations, json: undefined };
}

function planKeys(
  where: readonly Relation[],
  table: Table,
  verb: 'UPDATE' | 'DELETE',
  scope: TermScope,
): Keys {
  const resolved = resolveConditions(where, table, scope);
  return {
    restrictions: restrict(table, resolved, verb),
    partitionKeyIndexes: partitionKeyIndexes(table, resolved),
  };
}

export function testedColumns(conditions: Conditions | undefined): Column[] {
  return conditions?.kind === 'columns' ? conditions.tests.map(({ column }) => column) : [];
}

function touchesOnlyStatics(operations: readonly Operation[], conditions: Conditions | undefined): boolean {
  const columns = [...operations.map(({ column }) => column), ...testedColumns(conditions)];
  return operations.length > 0 && columns.every(({ kind }) => kind === 'static');
}

function unrestrictedClustering(table: Table, { clustering }: Restrictions): Column[] {
  return table.clustering.filter((column) => !clustering.some(({ columns }) => columns.includes(column)));
}

/** Whether the WHERE clause picks rows one by one, and not by a range or a prefix. */
export function namesWholeRows({ table, restrictions }: StatementPlan): boolean {
  const ranged = restrictions.clustering.some(({ kind }) => kind === 'range');
  return !ranged && unrestrictedClustering(table, restrictions).length === 0;
}

function requireWholeClustering(table: Table, restrictions: Restrictions): void {
  const missing = unrestrictedClustering(table, restrictions).map(({ name }) => name);
  if (missing.length > 0) throw refuse(`Some clustering keys are missing: ${missing.join(', ')}`);
}

function checkConditionalDelete(plan: StatementPlan): void {
  if (namesWholeRows(plan) || touchesOnlyStatics(plan.operations, plan.conditions)) return;
  const purpose = touchesOnlyStatics(plan.operations, undefined) ? 'use IF condition on' : 'delete';
  throw refuse(
    `DELETE statements must restrict all PRIMARY KEY columns with equality relations in order to ${purpose} non static columns`,
  );
}
