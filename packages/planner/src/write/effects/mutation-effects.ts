import type { Table } from '../../schema/index.ts';
import { compareClusterings, type Slice, selectsClustering } from '../../select/index.ts';
import { allRows } from '../combine-mutations.ts';
import type { Mutation, Row } from '../mutation.ts';
import { emptyRow } from '../reconcile.ts';
import { changeRow, type ViewPlan } from '../view-updates.ts';
import { indexEffects, rowTombstones, tombstoneIn, viewEffects } from './row-effects.ts';
import { possibleStates, type StoredData, unreadStates } from './stored-rows.ts';
import { anyNumberOf, type Count, isCertain, once, oneOf } from './tally.ts';

export interface EffectsContext {
  readonly table: Table;
  readonly views: readonly ViewPlan[];
  readonly stored: StoredData;
  readonly now: number;
  /** Whether the write has USING TIMESTAMP, and so may be older than what it finds. */
  readonly ownTimestamp: boolean;
}

const OPEN = { prefix: [], inclusive: true };

export function ownTombstones(table: Table, mutation: Mutation): Count[] {
  return [
    ...tombstoneIn(table, mutation.deletion?.cause),
    ...mutation.ranges.flatMap(({ deletion }) => tombstoneIn(table, deletion.cause)),
    ...allRows(mutation).flatMap((row) => rowTombstones(table, row)),
  ];
}

/** What a mutation does to indexes and views. It asks for stored rows only where they decide that. */
export function derivedEffects(mutation: Mutation, context: EffectsContext): Count[] {
  const { table, views } = context;
  if (table.indexes.length === 0 && views.length === 0) return [];
  const { deletion, staticRow } = mutation;
  const oneRow = table.clustering.length === 0;
  const rows = oneRow && deletion && mutation.rows.length === 0 ? [emptyRow([])] : mutation.rows;
  const staticChange = staticRow ?? (deletion && table.staticColumns.length > 0 ? emptyRow([]) : undefined);
  const slices = oneRow ? [] : deletion ? [{ start: OPEN, end: OPEN }] : mutation.ranges;
  const counted = [...rows];
  return [
    ...rows.flatMap((row) => namedRowEffects(mutation, row, false, context)),
    ...(staticChange ? namedRowEffects({ ...mutation, ranges: [] }, staticChange, true, context) : []),
    ...slices.flatMap((slice) => sliceEffects(mutation, slice, counted, context)),
  ];
}

function effectsOver(
  states: readonly (Row | undefined)[],
  mutation: Mutation,
  row: Row,
  isStatic: boolean,
  { table, views, now }: EffectsContext,
): Count[] {
  return oneOf(
    states.map((before) => {
      const change = changeRow(table, mutation, row, before);
      const ofViews = isStatic ? [] : views.flatMap((view) => viewEffects(view, change, now));
      return [...indexEffects(table, change, isStatic, now), ...ofViews];
    }),
  );
}

function namedRowEffects(mutation: Mutation, row: Row, isStatic: boolean, context: EffectsContext): Count[] {
  const { table, stored, ownTimestamp } = context;
  const unread = effectsOver(
    unreadStates(table, row, isStatic, ownTimestamp),
    mutation,
    row,
    isStatic,
    context,
  );
  if (unread.every(isCertain)) return unread;
  const found = stored(table, mutation.partitionKey, isStatic ? 'static' : row.clustering);
  return found
    ? effectsOver(possibleStates(found.rows[0], isStatic), mutation, row, isStatic, context)
    : unread;
}

/** The rows under a range or partition deletion, but for those in `counted`, to which it adds them. */
function sliceEffects(mutation: Mutation, slice: Slice, counted: Row[], context: EffectsContext): Count[] {
  const { table, views, stored } = context;
  const unread = [
    ...table.indexes
      .filter(({ column }) => table.columns.get(column ?? '')?.kind !== 'static')
      .map((index) => once({ kind: 'index', table, index })),
    ...views.flatMap(({ view }) => [
      once({ kind: 'view', table: view }),
      ...tombstoneIn(view, 'view-row-delete'),
    ]),
  ].map(anyNumberOf);
  const found = unread.length > 0 ? stored(table, mutation.partitionKey, commonPrefix(slice)) : undefined;
  if (!found) return unread;
  const covered = found.rows.filter(
    ({ clustering }) =>
      selectsClustering(table, { kind: 'slices', slices: [slice] }, clustering) &&
      !counted.some((row) => compareClusterings(table, row.clustering, clustering) === 0),
  );
  counted.push(...covered);
  const known = covered.flatMap((row) =>
    effectsOver(possibleStates(row, false), mutation, emptyRow(row.clustering), false, context),
  );
  return found.complete ? known : [...known, ...unread];
}

function commonPrefix({ start, end }: Slice): readonly Buffer[] {
  const differsAt = start.prefix.findIndex((value, at) => !end.prefix[at]?.equals(value));
  return differsAt < 0 ? start.prefix : start.prefix.slice(0, differsAt);
}
