import {
  type Column,
  isRange,
  type PlannedCondition,
  rangesWithin,
  type SelectPlan,
  WHOLE_RING,
} from '@cql-explain/planner/internal';
import type { BoundValue, Value } from '@cql-explain/values';
import {
  compareValues,
  packElements,
  packFields,
  unpackElements,
  unpackEntries,
} from '@cql-explain/values/internal';
import type { ExplainContext } from '../context.ts';
import { walkRing } from '../sampling/ring-walk.ts';
import { TableReader } from '../sampling/table-reader.ts';

export const TYPICAL_VALUES_NOTE: string =
  'The markers stand for the values of a sampled row. A bound list has ten values, each end of a range cuts off a quarter of the sampled values, and a bound LIMIT is left out.';

const ROWS_WANTED = 200;
const ROWS_PER_PARTITION = 8;
const BOUND_LIST_LENGTH = 10;

type Row = ReadonlyMap<Column, Value>;

/** Values for a statement's markers, taken from its table. Undefined where some marker has no typical value. */
export async function typicalValues(
  plan: SelectPlan,
  context: ExplainContext,
): Promise<BoundValue[] | undefined> {
  const values: (BoundValue | undefined)[] = plan.variables.map(() => undefined);
  for (const limit of [plan.limit, plan.perPartitionLimit])
    if (limit?.kind === 'marker') values[limit.index] = 'unset';
  const marked = plan.conditions.filter(({ terms }) => terms.some(({ kind }) => kind === 'marker'));
  const rows =
    marked.length === 0
      ? []
      : await sampleRows(
          plan,
          marked.flatMap(({ columns }) => columns),
          context,
        );

  for (const condition of marked) {
    const candidates = typicalOperands(condition, rows);
    for (const [position, term] of condition.terms.entries()) {
      if (term.kind === 'marker') values[term.index] = candidates[position % candidates.length];
    }
  }
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** Rows with a value in each of the columns: the middle row of each partition first, then the others. */
async function sampleRows(
  { table, unknowns }: SelectPlan,
  columns: readonly Column[],
  { prober, cluster, unmasked, settings }: ExplainContext,
): Promise<Row[]> {
  const reader = new TableReader(prober, table, columns);
  const replication = cluster.schema.keyspaces.get(table.keyspace)?.replication;
  const hidden = !unmasked && reader.columns.some(({ mask }) => mask !== undefined);
  if (!replication || table.virtual || hidden || unknowns.some(({ kind }) => kind === 'partitioner'))
    return [];
  const { partitions } = await walkRing(reader, {
    bounds: WHOLE_RING,
    rangesOf: (bounds) => rangesWithin(cluster.ring, replication, bounds, cluster.coordinator) ?? [],
    indexClauses: [],
    slowProbeMs: settings.slowProbeMs,
    nextRead: (found) => ({
      rows: ROWS_WANTED - found.reduce((sum, { rows }) => sum + rows.length, 0),
      perPartition: ROWS_PER_PARTITION,
    }),
    safeShare: undefined,
  });
  const bySize = partitions.toSorted((a, b) => a.rows.length - b.rows.length);
  const fromMedian = [...bySize.slice(bySize.length >> 1), ...bySize.slice(0, bySize.length >> 1)];
  return [
    ...fromMedian.flatMap(({ rows }) => rows[rows.length >> 1] ?? []),
    ...fromMedian.flatMap(({ rows }) => rows),
  ]
    .map(
      ({ values }): Row =>
        new Map(reader.columns.map((column, position) => [column, values[position] ?? null])),
    )
    .filter((row) => columns.every((column) => row.get(column)));
}

/** One value for each of the condition's terms. */
function typicalOperands(
  { subject, columns, operator, boundList }: PlannedCondition,
  rows: readonly Row[],
): Buffer[] {
  const [column] = columns;
  if (column === undefined || subject === 'token') return [];
  const seen = rows.flatMap((row) =>
    subject === 'tuple' ? packFields(columns.map((part) => row.get(part) ?? null)) : (row.get(column) ?? []),
  );
  const [first] = seen;
  if (first === undefined) return [];

  if (isRange(operator)) {
    const type =
      subject === 'tuple'
        ? ({ kind: 'tuple', elements: columns.map((part) => part.type) } as const)
        : column.type;
    const sorted = seen.toSorted((a, b) => compareValues(type, a, b));
    return sorted.slice(Math.floor(sorted.length * (operator.startsWith('>') ? 0.25 : 0.75))).slice(0, 1);
  }
  const entry = column.type.kind === 'map' ? unpackEntries(first)[0] : undefined;
  switch (operator) {
    case '=':
    case 'like':
      return [first];
    case 'in': {
      const distinct = [...new Map(seen.map((value) => [value.toString('hex'), value])).values()];
      return boundList ? [packElements(distinct.slice(0, BOUND_LIST_LENGTH))] : distinct;
    }
    case 'contains':
      return column.type.kind === 'map' ? (entry?.slice(1) ?? []) : unpackElements(first).slice(0, 1);
    case 'contains key':
    case 'entry':
      return entry ? [...entry] : [];
    default:
      return [];
  }
}
