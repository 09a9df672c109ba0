import type { Column, Table } from '../schema/index.ts';
import { compareClusterings, type PartitionKey } from '../select/index.ts';
import type { BoundStatement, BoundWrite } from './bind-write.ts';
import type { Conditions } from './conditions.ts';
import { isRowLive } from './live-data.ts';
import type { Row } from './mutation.ts';
import { needsRead } from './operations.ts';
import type { StatementPlan } from './plan.ts';
import { testedColumns } from './plan-statement.ts';
import { refuse } from './refusal.ts';
import { type BoundCondition, bindCondition, testCondition } from './test-condition.ts';

export interface RowCheck {
  readonly clustering: readonly Buffer[] | 'static';
  readonly conditions: Conditions<BoundCondition>;
}

/** The read that decides a conditional write or batch. */
export interface ConditionalRead {
  readonly table: Table;
  readonly key: PartitionKey;
  /** The static row's first, then in the table's order. */
  readonly checks: readonly RowCheck[];
  /** The columns that are read. The others seem empty, to the conditions and in the answer. */
  readonly fetched: ReadonlySet<string>;
  /** The columns after `[applied]` when the write is not applied. */
  readonly shown: readonly Column[];
}

export function conditionalRead({ statements, batchType }: BoundWrite): ConditionalRead {
  const checks: RowCheck[] = [];
  const [first] = statements;
  const key = first?.keys[0];
  for (const statement of statements) {
    checkSinglePartition(statement, key, batchType !== undefined);
    for (const check of checksOf(statement)) addCheck(checks, check, statement.plan.table);
  }
  if (!first || !key) throw refuse('A conditional write needs a partition key');
  const { table } = first.plan;
  const plans = statements.map(({ plan }) => plan);
  return {
    table,
    key,
    checks: checks.sort((a, b) => compareChecks(table, a, b)),
    fetched: new Set(fetchedColumns(table, plans).map(({ name }) => name)),
    shown: shownColumns(table, plans, batchType !== undefined),
  };
}

function checkSinglePartition(
  { plan, keys }: BoundStatement,
  key: PartitionKey | undefined,
  batch: boolean,
): void {
  const { partitionKey, clustering } = plan.restrictions;
  const writes = plan.statement.kind === 'update' ? 'updates' : 'deletions';
  if (partitionKey.some(({ kind }) => kind === 'in')) {
    throw refuse(
      batch
        ? 'Batch with conditions cannot span multiple partitions (you cannot use IN on the partition key)'
        : `IN on the partition key is not supported with conditional ${writes}`,
    );
  }
  if (!key || !keys[0]?.key.equals(key.key))
    throw refuse('Batch with conditions cannot span multiple partitions');
  if (clustering.some(({ kind }) => kind === 'in')) {
    throw refuse(`IN on the clustering key columns is not supported with conditional ${writes}`);
  }
}

function checksOf({ plan: { conditions }, target, bindings }: BoundStatement): RowCheck[] {
  const clustering = (target.kind === 'rows' && target.clusterings[0]) || 'static';
  if (conditions?.kind !== 'columns') return conditions ? [{ clustering, conditions }] : [];
  return (['regular', 'static'] as const).flatMap((kind): RowCheck[] => {
    const tests = conditions.tests
      .filter(({ column }) => column.kind === kind)
      .map((test) => bindCondition(test, bindings));
    if (tests.length === 0) return [];
    return [{ clustering: kind === 'static' ? kind : clustering, conditions: { kind: 'columns', tests } }];
  });
}

function compareChecks(table: Table, { clustering: a }: RowCheck, { clustering: b }: RowCheck): number {
  if (a === 'static' || b === 'static') return Number(b === 'static') - Number(a === 'static');
  return compareClusterings(table, a, b);
}

function addCheck(checks: RowCheck[], check: RowCheck, table: Table): void {
  const at = checks.findIndex((other) => compareChecks(table, other, check) === 0);
  const earlier = checks[at]?.conditions;
  const added = check.conditions;
  if (!earlier) checks.push(check);
  else if (earlier.kind === 'columns' && added.kind === 'columns') {
    checks[at] = { ...check, conditions: { kind: 'columns', tests: [...earlier.tests, ...added.tests] } };
  } else if (earlier.kind === 'columns' || added.kind === 'columns') {
    throw refuse(
      `Cannot mix IF conditions and IF ${added.kind === 'exists' ? '' : 'NOT '}EXISTS for the same row`,
    );
  } else if (earlier.kind !== added.kind) {
    throw refuse('Cannot mix IF EXISTS and IF NOT EXISTS conditions for the same row');
  }
}

function fetchedColumns(table: Table, plans: readonly StatementPlan[]): Column[] {
  const conditional = plans.filter(({ conditions }) => conditions);
  const operations = conditional.flatMap((plan) => plan.operations);
  const namesRows =
    table.clustering.length === 0 || plans.some((plan) => plan.restrictions.clustering.length > 0);
  return [
    ...conditional.flatMap(({ conditions }) => testedColumns(conditions)),
    ...operations.filter(needsRead).map(({ column }) => column),
    ...(operations.some(({ column }) => column.kind === 'static') ? table.staticColumns : []),
    ...(namesRows ? table.regularColumns : []),
  ];
}

function shownColumns(table: Table, plans: readonly StatementPlan[], batch: boolean): Column[] {
  if (plans.some(({ conditions }) => conditions && conditions.kind !== 'columns')) {
    return [...table.columns.values()];
  }
  const tested = plans.flatMap(({ conditions }) =>
    testedColumns(conditions).sort((a, b) => Number(a.kind === 'static') - Number(b.kind === 'static')),
  );
  return [...new Set([...(batch ? [...table.partitionKey, ...table.clustering] : []), ...tested])];
}

/** The row as the conditional read sees it: only the fetched columns, and nothing if that leaves it dead. */
export function fetchedRow(
  { table, fetched }: ConditionalRead,
  row: Row | undefined,
  now: number,
): Row | undefined {
  const seen = row && { ...row, columns: new Map([...row.columns].filter(([name]) => fetched.has(name))) };
  return isRowLive(table, seen, now) ? seen : undefined;
}

/** `row` is what `fetchedRow` gives. */
export function passesCheck({ conditions }: RowCheck, row: Row | undefined, now: number): boolean {
  if (conditions.kind !== 'columns') return (row !== undefined) === (conditions.kind === 'exists');
  return conditions.tests.every((test) => testCondition(test, row, now));
}
