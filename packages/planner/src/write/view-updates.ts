import { compareValues } from '@cql-explain/values/internal';
import {
  type Column,
  isPrimaryKey,
  type Schema,
  type Table,
  viewRelations,
  viewsOf,
} from '../schema/index.ts';
import { selectsClustering, viewFilter } from '../select/index.ts';
import { isLive, isRowLive, type LiveCell, liveCells, rowValue } from './live-data.ts';
import type { ColumnData, Deletion, Liveness, Mutation, Row, TombstoneCause } from './mutation.ts';
import { applyDeletion, emptyRow, isEmptyRow, laterDeletion, mergeRows, survives } from './reconcile.ts';
import { emptyMutation } from './statement-mutations.ts';

export interface ViewPlan {
  readonly base: Table;
  readonly view: Table;
  /** The one column of the view's key that is outside the base's key, if there is one. */
  readonly keyColumn: Column | undefined;
  /** Whether the view's WHERE clause admits a base row. It can test only key columns. */
  admits(partitionKey: readonly Buffer[], clustering: readonly Buffer[]): boolean;
}

/** A base row around a write. `before` is undefined where nothing was stored. */
export interface RowChange {
  readonly partitionKey: readonly Buffer[];
  readonly before: Row | undefined;
  readonly after: Row;
}

const plansBySchema = new WeakMap<Schema, Map<Table, readonly ViewPlan[]>>();

export function viewPlans(schema: Schema, base: Table): readonly ViewPlan[] {
  const byTable = plansBySchema.get(schema) ?? new Map<Table, readonly ViewPlan[]>();
  const plans = byTable.get(base) ?? viewsOf(schema, base).map((view) => planView(schema, base, view));
  plansBySchema.set(schema, byTable.set(base, plans));
  return plans;
}

function planView(schema: Schema, base: Table, view: Table): ViewPlan {
  const keyTests = viewRelations(view).filter(({ kind }) => kind !== 'is-not-null');
  const filter = viewFilter(schema, base, keyTests);
  return {
    base,
    view,
    keyColumn: extraKeyColumn(base, view),
    admits: (partitionKey, clustering) =>
      filter((column) => rowValue(column, partitionKey, emptyRow(clustering), 0)),
  };
}

function extraKeyColumn(base: Table, view: Table): Column | undefined {
  return base.regularColumns.find(({ name }) => {
    const column = view.columns.get(name);
    return column !== undefined && isPrimaryKey(column);
  });
}

/** The `strict` that `isRowLive` needs for this table. */
export function hasStrictLiveness(schema: Schema, table: Table): boolean {
  const base = table.view && schema.keyspaces.get(table.keyspace)?.tables.get(table.view.baseTable);
  return base !== undefined && extraKeyColumn(base, table) !== undefined;
}

/** What a mutation makes of one row of its partition. `change` is the mutation's own row, or an empty one. */
export function changeRow(table: Table, mutation: Mutation, change: Row, before: Row | undefined): RowChange {
  const covering = mutation.ranges
    .filter((range) => selectsClustering(table, { kind: 'slices', slices: [range] }, change.clustering))
    .reduce((latest: Deletion | null, range) => laterDeletion(latest, range.deletion), mutation.deletion);
  const after = applyDeletion(before ? mergeRows(table, before, change) : change, covering);
  return { partitionKey: mutation.partitionKey, before, after };
}

/** What a base row's change writes to a view: nothing, one entry, or a new entry and the old one's removal. */
export function viewUpdates(
  plan: ViewPlan,
  { partitionKey, before, after }: RowChange,
  now: number,
): Mutation[] {
  if (!plan.admits(partitionKey, after.clustering)) return [];
  const { base, keyColumn } = plan;
  const old = hasEntry(plan, before, now) ? before : undefined;
  const stays = hasEntry(plan, after, now);
  const moves =
    old !== undefined &&
    stays &&
    keyColumn !== undefined &&
    compareValues(keyColumn.type, rowValue(keyColumn, [], old, now), rowValue(keyColumn, [], after, now)) !==
      0;

  const entry = (keyed: Row, liveness: Liveness | null, since: Row | undefined): Mutation[] => {
    const values = (columns: readonly Column[]): Buffer[] =>
      columns.flatMap(({ name }) => {
        const column = base.columns.get(name);
        return (column && rowValue(column, partitionKey, keyed, now)) ?? [];
      });
    const row: Row = {
      clustering: values(plan.view.clustering),
      liveness,
      deletion: after.deletion,
      columns: changedColumns(plan.view, since, after),
    };
    return isEmptyRow(row)
      ? []
      : [{ ...emptyMutation(plan.view, values(plan.view.partitionKey)), rows: [row] }];
  };
  const cause = moves ? 'view-key-change' : 'view-row-delete';
  return [
    ...(stays ? entry(after, entryLiveness(plan, after, now), moves ? undefined : old) : []),
    ...(old && (moves || !stays) ? entry(old, removal(plan, old, after.deletion, cause, now), old) : []),
  ];
}

/** Whether a base row that the view admits has an entry in it. */
export function hasEntry({ base, keyColumn }: ViewPlan, row: Row | undefined, now: number): boolean {
  return keyColumn ? liveCells(keyColumn, row, now).length > 0 : isRowLive(base, row, now);
}

/** Merging keeps the identity of what it leaves alone, which is how unchanged cells are told apart. */
function changedColumns(view: Table, before: Row | undefined, after: Row): Map<string, ColumnData> {
  const columns = new Map<string, ColumnData>();
  for (const [name, data] of after.columns) {
    if (view.columns.get(name)?.kind !== 'regular') continue;
    const earlier = before?.columns.get(name);
    const unchanged = new Set(earlier?.cells);
    const cells = data.cells.filter((cell) => !unchanged.has(cell));
    const deletion = data.deletion === earlier?.deletion ? null : data.deletion;
    if (deletion || cells.length > 0) columns.set(name, { deletion, cells });
  }
  return columns;
}

function unselectedColumns({ base, view }: ViewPlan): Column[] {
  return base.regularColumns.filter(({ name }) => !view.columns.has(name));
}

function latest(timestamps: readonly bigint[]): bigint | undefined {
  return timestamps.reduce((a: bigint | undefined, b) => (a !== undefined && a > b ? a : b), undefined);
}

/** An entry lives as long as its key's cell, or else as long as anything in the base row that the view leaves out. */
function entryLiveness(plan: ViewPlan, row: Row, now: number): Liveness | null {
  const { liveness } = row;
  const columns = plan.keyColumn ? [plan.keyColumn] : unselectedColumns(plan);
  const cells = columns.flatMap((column) => liveCells(column, row, now));
  const longest = cells.reduce(
    (a: LiveCell | undefined, b) => (a && a.deadAt >= b.deadAt ? a : b),
    undefined,
  );
  if (!longest) return liveness;
  const { ttl, deadAt, cause } = longest;
  if (plan.keyColumn) return { timestamp: longest.timestamp, ttl, deadAt, cause };
  const timestamp =
    latest([...cells, liveness ?? longest].map((data) => data.timestamp)) ?? longest.timestamp;
  if (!liveness || !isLive(liveness, now) || deadAt > liveness.deadAt)
    return { timestamp, ttl, deadAt, cause };
  return liveness.ttl === 0 ? { ...liveness, timestamp } : liveness;
}

/** Kills the entry's liveness and leaves its cells, so that the row can come back with them. */
function removal(
  plan: ViewPlan,
  before: Row,
  deletion: Deletion | null,
  cause: TombstoneCause,
  now: number,
): Liveness | null {
  const holders = plan.keyColumn
    ? liveCells(plan.keyColumn, before, now)
    : [
        before.liveness ?? [],
        ...unselectedColumns(plan).map(({ name }) => before.columns.get(name)?.cells ?? []),
      ].flat();
  const timestamp = latest(holders.map((holder) => holder.timestamp));
  if (timestamp === undefined || !survives({ timestamp }, deletion)) return null;
  return { timestamp, ttl: 0, deadAt: 0, cause };
}
