import {
  type Clock,
  changeRow,
  combineMutations,
  compareClusterings,
  emptyRow,
  findTable,
  type Mutation,
  type RowChange,
  type Table,
  tableOf,
  viewPlans,
  viewUpdates,
} from '@cql-explain/planner/internal';
import type { ExecutionContext, PartitionReader } from '../contracts/index.ts';

type ViewContext = Pick<ExecutionContext, 'schema' | 'storage' | 'clock'>;

/** What mutations that are not yet applied will cause in the views of their tables. */
export function viewMutations(
  mutations: readonly Mutation[],
  { schema, storage, clock }: ViewContext,
): Mutation[] {
  const now = secondsOf(clock);
  const updates = mutations.flatMap((mutation) => {
    const table = tableOf(schema, mutation);
    const plans = viewPlans(schema, table);
    if (plans.length === 0) return [];
    const changes = rowChanges(table, mutation, storage.read(table, mutation.partitionKey));
    return plans.flatMap((plan) => changes.flatMap((change) => viewUpdates(plan, change, now)));
  });
  return combineMutations(schema, updates);
}

/** Views go by the replica's clock, even where the request says what time it is. */
function secondsOf(clock: Clock): number {
  return Number(clock.micros() / 1_000_000n);
}

/** The rows that the mutation names, and the stored rows under its partition or range deletions. */
function rowChanges(table: Table, mutation: Mutation, partition: PartitionReader): RowChange[] {
  const covered = mutation.deletion
    ? [...partition.rows()]
    : mutation.ranges.flatMap(({ start, end }) => [...partition.rows(start, end)]);
  // The sort is stable, so of equal rows the mutation's own comes first and is the one kept.
  return [...mutation.rows, ...covered.map(({ clustering }) => emptyRow(clustering))]
    .sort((a, b) => compareClusterings(table, a.clustering, b.clustering))
    .filter(({ clustering }, at, rows) => {
      const previous = rows[at - 1];
      return !previous || compareClusterings(table, previous.clustering, clustering) !== 0;
    })
    .map((row) => changeRow(table, mutation, row, partition.row(row.clustering)));
}

/** Fills a new view from its base table. */
export function buildView(
  view: Table,
  { schema, storage, nowInSeconds: now }: Pick<ExecutionContext, 'schema' | 'storage' | 'nowInSeconds'>,
): void {
  const base = findTable(schema, { name: view.view?.baseTable ?? view.name }, view.keyspace);
  const plans = viewPlans(schema, base).filter((plan) => plan.view.id === view.id);
  const updates = [...storage.partitions(base)].flatMap((partition) =>
    [...partition.rows()].flatMap((after) => {
      const change = { partitionKey: partition.partitionKey, before: undefined, after };
      return plans.flatMap((plan) => viewUpdates(plan, change, now));
    }),
  );
  storage.backfill(combineMutations(schema, updates));
}
