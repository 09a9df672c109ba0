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

/** A sample of the whole table, with these columns. Undefined where none may or can be taken. */
export async function sampleTable(
  table: Table,
  columns: readonly Column[],
  context: ExplainContext,
): Promise<Sample | undefined> {
  const { schema, partitioner } = context.cluster;
  const selected = names([...new Set([...table.partitionKey, ...columns])]);
  const statement = parseCassandra(`SELECT ${selected} FROM ${qualifiedName(table.keyspace, table.name)}`);
  const verdict =
    statement.kind === 'select' ? planSelect(schema, statement, undefined, { partitioner }) : undefined;
  if (verdict?.outcome !== 'planned' || !mayRead(columns, context)) return undefined;
  return sampleSelection(verdict.plan, bindSelect(verdict.plan, withValues([])), context);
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
  if (table.virtual || unknowns.length > 0 || bound.empty || !mayRead(needed, context)) return undefined;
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

export function mayRead(columns: readonly Column[], { options, unmasked }: ExplainContext): boolean {
  return options.costs && (unmasked || columns.every(({ mask }) => mask === undefined));
}
