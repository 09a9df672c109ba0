import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseCassandra, printRelation } from '@cql-explain/grammar';
import { toLiteral, typeToCql } from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import { StatementError } from '../errors.ts';
import { WHOLE_RING } from '../ring/index.ts';
import { type Column, type Schema, schemaFromCql } from '../schema/index.ts';
import { bindSelect, planSelect, type Refusal, type SelectPlan, type SliceBound } from './index.ts';

// A file in plans/ is blocks with blank lines between: first the schema, then each case as a statement,
// `----` and what the planner says. `vitest run plans -u` writes the answers anew.
const folder = join(import.meta.dirname, 'plans');

test.each(readdirSync(folder))('%s', async (file) => {
  const [ddl = '', ...cases] = readFileSync(join(folder, file), 'utf8').trim().split('\n\n');
  const schema = schemaFromCql(ddl, 'ks');
  const answered = cases.map((block) => {
    const [cql = ''] = block.split('\n----');
    return [cql, '----', ...answer(schema, cql)].join('\n');
  });
  await expect(`${[ddl, ...answered].join('\n\n')}\n`).toMatchFileSnapshot(join(folder, file));
});

function answer(schema: Schema, cql: string): string[] {
  const statement = parseCassandra(cql);
  if (statement.kind !== 'select') throw new Error(`Not a SELECT: ${cql}`);
  try {
    const verdict = planSelect(schema, statement, 'ks');
    if (verdict.outcome === 'planned') return [...describePlan(verdict.plan), ...describeRead(verdict.plan)];
    return [
      `refused${verdict.prepared ? ' when run' : ''}: ${describeReason(verdict)}`,
      `  ${verdict.message.replace(/^(Cannot execute this query).*(use ALLOW FILTERING)$/, '$1 … $2')}`,
      ...(verdict.withFiltering ? [`with ALLOW FILTERING: ${verdict.withFiltering.type}`] : []),
    ];
  } catch (error) {
    if (error instanceof StatementError) return [`error: ${error.message}`];
    throw error;
  }
}

function names(items: readonly { name: string }[]): string {
  return items.map(({ name }) => name).join(', ');
}

function describeReason({ reason: { kind, ...details } }: Refusal): string {
  const parts = Object.entries(details).flatMap(([key, value]) => {
    if (key === 'condition' || value === undefined) return [];
    return `${key} ${typeof value === 'number' ? value : names([value].flat())}`;
  });
  return parts.length > 0 ? `${kind} (${parts.join('; ')})` : kind;
}

function describePlan(plan: SelectPlan): string[] {
  const { index, ordering, groupBy } = plan;
  const flags = (['filtering', 'needsAllowFiltering', 'reversed', 'aggregate', 'distinct'] as const).filter(
    (flag) => plan[flag],
  );
  return [
    [plan.type, ...flags].join(', '),
    ...plan.conditions.map(
      ({ role, relation, index }) =>
        `  ${role}: ${printRelation(relation)}${index ? ` [${index.name}]` : ''}`,
    ),
    index && `uses: ${index.kind} ${names(index.indexes)}, reach ${plan.reach}`,
    plan.indexCandidates.length > 0 &&
      `picks between: ${names(plan.indexCandidates.flatMap(({ indexes }) => indexes))}`,
    ...plan.unusedIndexes.map(({ index, reason }) => `unused: ${index.name} (${reason})`),
    ordering?.kind === 'ann' && `nearest: ${ordering.column.name}`,
    ordering?.kind === 'clustering' &&
      `order: ${names(ordering.columns)}${ordering.coordinatorSort ? ', sorted on the coordinator' : ''}`,
    groupBy &&
      `groups: ${groupBy.clusteringPrefix} clustering columns${groupBy.selector ? ', the last by a function' : ''}`,
    plan.table.staticColumns.length > 0 && plan.returnsStaticOnlyRows && 'returns static values without rows',
    ...plan.unknowns.map(
      (unknown) => `unknown: ${unknown.kind} ${'index' in unknown ? unknown.index.name : ''}`,
    ),
    plan.variables.length > 0 &&
      `variables: ${plan.variables.map(({ name, type }) => `${name} ${typeToCql(type)}`).join(', ')}; routing [${plan.partitionKeyIndexes}]`,
  ].filter((line) => typeof line === 'string');
}

function describeRead(plan: SelectPlan): string[] {
  if (plan.variables.length > 0) return [];
  const { partitionKey, clustering: columns } = plan.table;
  const { empty, partitions, clustering } = bindSelect(plan, { values: [], clock: { micros: () => 0n } });
  if (empty) return ['reads nothing'];
  const show = (of: readonly Column[], values: readonly Buffer[]): string =>
    of
      .slice(0, values.length)
      .map(({ type }, place) => toLiteral(type, values[place] ?? null))
      .join(':');
  const end = ({ prefix }: SliceBound): string => show(columns, prefix) || '…';
  const slices = clustering.slices.map(({ start, end: last }) =>
    clustering.kind === 'names'
      ? end(start)
      : `${start.inclusive ? '[' : '('}${end(start)}, ${end(last)}${last.inclusive ? ']' : ')'}`,
  );
  const wholeRing =
    partitions.kind === 'range' &&
    partitions.bounds.first === WHOLE_RING.first &&
    partitions.bounds.last === WHOLE_RING.last;
  return [
    partitions.kind === 'keys' &&
      `keys: ${partitions.keys.map(({ components }) => show(partitionKey, components)).join(' ')}`,
    partitions.kind === 'range' &&
      !wholeRing &&
      `tokens: ${partitions.bounds.first} to ${partitions.bounds.last}`,
    plan.restrictions.clustering.length > 0 && `${clustering.kind}: ${slices.join(' ')}`,
  ].filter((line) => typeof line === 'string');
}
