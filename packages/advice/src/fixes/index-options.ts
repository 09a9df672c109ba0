import { quoteName, type SelectStatement } from '@cql-explain/grammar';
import {
  type Column,
  type Condition,
  type Index,
  type IndexKind,
  qualifiedName,
  SASI_CLASS,
  type SelectPlan,
} from '@cql-explain/planner/internal';
import { isCollection, isMultiCell } from '@cql-explain/values/internal';
import type { SelectFacts } from '../facts.ts';
import { freeName, planOf, schemaAfter } from './statements.ts';

export type BuiltInKind = Exclude<IndexKind, 'custom'>;

/** Indexes of one kind that the planner confirms the statement would use. */
export interface IndexOption {
  readonly kind: BuiltInKind;
  readonly columns: readonly Column[];
  /** Existing indexes that Cassandra would prefer, and so must go. */
  readonly replaces: readonly Index[];
  readonly cql: readonly string[];
  /** The statement's plan once they exist. */
  readonly plan: SelectPlan;
}

interface Target {
  readonly column: Column;
  /** As CREATE INDEX spells it. */
  readonly cql: string;
  readonly condition: Condition | undefined;
}

/** Best first. Options that leave a filter are given only where none removes them all. */
export function indexOptions(facts: SelectFacts): IndexOption[] {
  const { cluster, plan, refusal } = facts;
  if (plan && !plan.needsAllowFiltering) return [];
  const targets = targetsOf(facts);
  const optionsOf = (kind: BuiltInKind): IndexOption[] => {
    const groups = kind === 'legacy' ? targets.map((target) => [target]) : [targets];
    const found = groups.flatMap((group) => optionFor(facts, kind, group) ?? []);
    return found.sort((a, b) => rowsRead(facts, a) - rowsRead(facts, b)).slice(0, 1);
  };
  const usual = [...((cluster.majorVersion ?? 5) >= 5 ? optionsOf('sai') : []), ...optionsOf('legacy')];
  const all = [
    ...usual,
    ...(sasiIsOn(facts) || (usual.length === 0 && refusal?.reason.kind === 'like-without-index')
      ? optionsOf('sasi')
      : []),
  ];
  const whole = all.filter((option) => !option.plan.needsAllowFiltering);
  if (whole.length > 0) return whole;
  return all.filter((option) => !plan?.index && option.replaces.length === 0);
}

/** SASI has been off by default since 4.0. */
export function sasiIsOn({ cluster }: SelectFacts): boolean {
  return cluster.sasiEnabled ?? (cluster.majorVersion ?? 5) < 4;
}

function rowsRead({ rowsReadUnder }: SelectFacts, { plan }: IndexOption): number {
  return rowsReadUnder(plan)?.value ?? 0;
}

/** Every condition that the key does not answer, and the column of an ANN ordering. */
function targetsOf({ table, statement, conditions, plan }: SelectFacts): Target[] {
  const keyed = table.partitionKey.every((column) =>
    conditions.some(
      (each) => each.subject === 'column' && each.columns[0] === column && each.operator === '=',
    ),
  );
  const open = plan
    ? plan.conditions.filter(({ role }) => role !== 'partition key' && (role !== 'clustering' || !keyed))
    : conditions.filter(({ columns }) => !keyed || columns[0]?.kind !== 'partition-key');
  const targets = open
    .filter(({ subject, operator }) => subject !== 'token' && operator !== 'in')
    .flatMap((condition) =>
      condition.columns.map((column): Target => ({ column, cql: targetCql(column, condition), condition })),
    );
  const vectors = statement.orderBy
    .flatMap(({ column, annOf }) => (annOf && table.columns.get(column)) ?? [])
    .map((column): Target => ({ column, cql: quoteName(column.name), condition: undefined }));
  return [...new Map([...targets, ...vectors].map((target) => [target.cql, target])).values()];
}

function targetCql({ name, type }: Column, { operator }: Condition): string {
  if (!isCollection(type)) return quoteName(name);
  const part = operator === 'contains key' ? 'keys' : operator === 'entry' ? 'entries' : 'values';
  return `${isMultiCell(type) ? part : 'full'}(${quoteName(name)})`;
}

function optionFor(
  facts: SelectFacts,
  kind: BuiltInKind,
  targets: readonly Target[],
): IndexOption | undefined {
  const { schema, table } = facts;
  const names: string[] = [];
  const creations = targets.flatMap((target) => {
    const name = freeName(facts, table, [target.column.name, kind === 'legacy' ? 'idx' : kind], names);
    const cql = createIndex(facts, kind, name, target);
    names.push(name);
    return schemaAfter(schema, [cql]) ? [{ name, cql, column: target.column }] : [];
  });
  const rivals = table.indexes.filter(
    (index) =>
      index.kind !== kind &&
      index.kind !== 'custom' &&
      creations.some(({ column }) => column.name === index.column),
  );
  function attempt(wanted: typeof creations, replaces: readonly Index[]): IndexOption | undefined {
    const cql = [
      ...wanted.map((each) => each.cql),
      ...replaces.map((index) => dropIndex(table.keyspace, index)),
    ];
    const plan = wanted.length > 0 ? planAfter(facts, cql) : undefined;
    const used = wanted.filter(({ name }) => plan?.index?.indexes.some((index) => index.name === name));
    if (!plan || used.length === 0) return undefined;
    if (used.length < wanted.length)
      return attempt(
        used,
        replaces.filter((index) => used.some(({ column }) => column.name === index.column)),
      );
    return { kind, columns: used.map(({ column }) => column), replaces, cql, plan };
  }
  // Cassandra prefers the older kinds to SAI, so SAI may help only once they are gone.
  return (
    attempt(creations, []) ?? (kind === 'sai' && rivals.length > 0 ? attempt(creations, rivals) : undefined)
  );
}

function planAfter(
  { schema, statement, keyspace }: SelectFacts,
  ddl: readonly string[],
): SelectPlan | undefined {
  const after = schemaAfter(schema, ddl);
  const lenient: SelectStatement = { ...statement, allowFiltering: true };
  return after && planOf(lenient, { schema: after, keyspace });
}

function createIndex(
  { table, cluster }: SelectFacts,
  kind: BuiltInKind,
  name: string,
  { cql, condition }: Target,
): string {
  const on = `INDEX ${quoteName(name)} ON ${qualifiedName(table.keyspace, table.name)} (${cql})`;
  if (kind === 'sai') return `CREATE ${on} USING 'sai';`;
  // From 5.0 on, a bare CREATE INDEX gives whichever kind the cluster is set to prefer.
  if (kind === 'legacy')
    return `CREATE ${on}${(cluster.majorVersion ?? 5) >= 5 ? " USING 'legacy_local_table'" : ''};`;
  const mode =
    condition?.operator === 'like' && !isPrefixPattern(condition)
      ? " WITH OPTIONS = {'mode': 'CONTAINS'}"
      : '';
  return `CREATE CUSTOM ${on} USING '${SASI_CLASS}'${mode};`;
}

export function dropIndex(keyspace: string, { name }: Index): string {
  return `DROP INDEX ${qualifiedName(keyspace, name)};`;
}

function isPrefixPattern({ relation }: Condition): boolean {
  return (
    relation.kind === 'column' && relation.value.kind === 'literal' && !relation.value.text.startsWith('%')
  );
}
