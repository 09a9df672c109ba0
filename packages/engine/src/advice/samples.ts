import type { Sample } from '@cql-explain/cost-model/internal';
import { parseCassandra } from '@cql-explain/grammar';
import {
  type BoundSelect,
  bindSelect,
  type Column,
  planSelect,
  qualifiedName,
  type SelectPlan,
  type Table,
} from '@cql-explain/planner/internal';
import { withValues } from '../bindings.ts';
import type { ExplainContext } from '../context.ts';
import { ERROR_CODE, isClusterError } from '../errors.ts';
import { names } from '../sampling/clauses.ts';
import { takeSample } from '../sampling/take-sample.ts';

/** It limits nothing. It keeps these samples, taken with what budget was left, from standing in for a user's scan. */
const NO_LIMIT = 2 ** 31 - 1;

/** A sample of the whole table, with these columns. Undefined where none may or can be taken. */
export async function sampleTable(
  table: Table,
  columns: readonly Column[],
  context: ExplainContext,
): Promise<Sample | undefined> {
  const selected = names([...new Set([...table.partitionKey, ...columns])]);
  return mayRead(columns, context) ? sampleOf(selected, table, NO_LIMIT, context) : undefined;
}

/** A row from each of the table's first partitions. Their tokens make them a random choice. */
export function samplePartitions(
  table: Table,
  count: number,
  context: ExplainContext,
): Promise<Sample | undefined> {
  return sampleOf(`DISTINCT ${names(table.partitionKey)}`, table, count, context);
}

async function sampleOf(
  selected: string,
  table: Table,
  limit: number,
  context: ExplainContext,
): Promise<Sample | undefined> {
  const { schema, partitioner } = context.cluster;
  const statement = parseCassandra(
    `SELECT ${selected} FROM ${qualifiedName(table.keyspace, table.name)} LIMIT ${limit}`,
  );
  const verdict =
    statement.kind === 'select' ? planSelect(schema, statement, undefined, { partitioner }) : undefined;
  return verdict?.outcome === 'planned'
    ? sampleSelection(verdict.plan, bindSelect(verdict.plan, withValues([])), context)
    : undefined;
}

/** The sample that a plain EXPLAIN of the statement takes. */
export async function sampleSelection(
  plan: SelectPlan,
  bound: BoundSelect,
  context: ExplainContext,
): Promise<Sample | undefined> {
  const { table, unknowns, conditions, ordering } = plan;
  const needed = [
    ...table.partitionKey,
    ...table.clustering,
    ...conditions.flatMap(({ columns }) => columns),
  ];
  if (context.prober.stop || table.virtual || unknowns.length > 0 || bound.empty || !mayRead(needed, context))
    return undefined;
  try {
    const { sample } = await takeSample(
      plan,
      bound,
      context.options.assume.length === 0 && ordering?.kind !== 'ann',
      context,
    );
    return sample.coverage > 0 ? sample : undefined;
  } catch (error) {
    // A role may write a table that it may not read.
    if (isClusterError(error, ERROR_CODE.unauthorized)) return undefined;
    throw error;
  }
}

export function mayRead(
  columns: readonly Column[],
  { options, unmasked, deadline }: ExplainContext,
): boolean {
  return (
    options.costs &&
    performance.now() < deadline &&
    (unmasked || columns.every(({ mask }) => mask === undefined))
  );
}
