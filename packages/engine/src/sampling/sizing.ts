import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { Slice } from '@cql-explain/planner/internal';
import { keyGroups } from './clauses.ts';
import { findGrouping, type Grouping } from './groups/grouping.ts';
import { sampleLikePartitions } from './groups/like-partitions.ts';
import { affordableRows, namedSet, type PartitionSet, readStretch } from './partition-set.ts';
import { Portion } from './portion.ts';
import { type Stretch, stretchAround } from './stretch.ts';
import type { Fetched, TableReader } from './table-reader.ts';
import { commonDoubt, GOLDEN_RATIO, GUESS_DOUBT, type Sized, scaled, spreadOver } from './weights.ts';
import { sampleWidePartition } from './wide-partition.ts';
import { sampleByWindows } from './wide-partitions.ts';

export interface Sizing {
  /** Partitions with more rows than their first probe returned. */
  readonly open: readonly Fetched[];
  /** A cheaper way to read them all than by name. */
  readonly asRange: PartitionSet | undefined;
  readonly slices: readonly Slice[];
  readonly reversed: boolean;
  /** Whether no condition is left to test on the rows. */
  readonly sizeOnly: boolean;
  /** Whether their rows so far are the first that the slices select. */
  readonly headsInSlices: boolean;
  /** The shares of the budget that it must leave. */
  readonly leaves?: { readonly probes: number; readonly rows: number };
}

const MAX_SLICES = 6;
const MAX_SETS = 6;
const MAX_NAMED = 40;
/** Each probe of a set seeks in every partition that it passes, which no limit on rows bounds. */
const MAX_SEEKS = 12_000;
const MIN_PROBES = 12;
const PROBES_FOR_A_WALK = 14;

/** Weighted rows for as many of the open partitions as the budget reaches, by partition id. */
export async function sizePartitions(reader: TableReader, sizing: Sizing): Promise<Map<string, Sized>> {
  const slices = spreadOver(sizing.reversed ? sizing.slices.toReversed() : sizing.slices, MAX_SLICES);
  const stretches = slices.map((slice) => stretchAround(slice, sizing.reversed));
  const sized = new Map<string, Sized>();
  const [first] = stretches;
  if (first === undefined || sizing.open.length === 0) return sized;
  const { probes = 0, rows = 0 } = sizing.leaves ?? {};
  const all = new Portion(reader, sizing.sizeOnly).except(reader.probesLeft * probes, reader.rowsLeft * rows);
  const grouping = await findGrouping(reader, sizing.open, first);
  const sets = chooseSets(reader, sizing, stretches.length, grouping);
  let parts = sets.length * stretches.length;

  for (const set of sets) {
    if (grouping === 'own' && sized.size > 0 && all.probes < PROBES_FOR_A_WALK / 2) break;
    const results: Map<string, Sized>[] = [];
    for (const stretch of stretches) {
      const seeks = set.effort.partitionsScanned ?? set.members.length * 8;
      // A small partition leaves its share to further ones.
      const spend =
        grouping === 'own'
          ? all.share(Math.max(1, Math.min(parts--, Math.floor(all.probes / PROBES_FOR_A_WALK))))
          : all.share(parts--, grouping === 'shared' ? all.probes : Math.max(MIN_PROBES, MAX_SEEKS / seeks));
      const heads = sizing.headsInSlices && sizing.slices.length === 1 ? sizing.open : undefined;
      const result = await sizeStretch(reader, { set, stretch, known: heads, grouping }, spend);
      if (result) results.push(result);
    }
    for (const { id } of set.members) {
      const found = results.flatMap((result) => result.get(id) ?? []);
      if (found.length === 0) continue;
      const rows = scaled(
        found.flatMap((part) => part.rows),
        sizing.slices.length / found.length,
      );
      sized.set(id, {
        rows,
        doubt: Math.max(commonDoubt(found), found.length < sizing.slices.length ? GUESS_DOUBT : 0),
      });
    }
  }
  return sized;
}

function chooseSets(
  reader: TableReader,
  { open, asRange }: Sizing,
  stretches: number,
  grouping: Grouping,
): PartitionSet[] {
  const count = grouping === 'shared' ? 1 : Math.max(1, Math.floor(MAX_SETS / stretches));
  if (grouping === 'own') {
    // In this order, any number of them from the front is an even spread.
    const turns = open.map((partition, index) => ({ partition, turn: ((index + 0.5) * GOLDEN_RATIO) % 1 }));
    return turns
      .sort((a, b) => a.turn - b.turn)
      .slice(0, MAX_NAMED)
      .map(({ partition }) => namedSet(reader, [partition]));
  }
  if (asRange && open.length > 3 && affordableRows(reader, asRange) >= 4) return [asRange];
  return spreadOver(keyGroups(open), count).map((group) => namedSet(reader, spreadOver(group, MAX_NAMED)));
}

interface StretchOfSet {
  readonly set: PartitionSet;
  readonly stretch: Stretch;
  /** The members' first rows in it, if they have been read. */
  readonly known: readonly Fetched[] | undefined;
  readonly grouping: Grouping;
}

async function sizeStretch(
  reader: TableReader,
  { set, stretch, known, grouping }: StretchOfSet,
  spend: Portion,
): Promise<Map<string, Sized> | undefined> {
  const sized = new Map<string, Sized>();
  const heads = new Map<string, readonly SampledRow[]>();

  // A longer look settles the small ones exactly.
  const rowsEach = Math.min(
    Math.floor(spend.rows / (grouping === 'shared' ? 20 : 4) / set.members.length),
    affordableRows(reader, set),
  );
  const knownRows = new Map(known?.map(({ id, rows }) => [id, rows]));
  const worthIt = rowsEach >= 3 * (known?.at(-1)?.rows.length ?? 0);
  const found = worthIt ? await readStretch(reader, set, stretch, Math.max(1, rowsEach)) : knownRows;
  if (found === undefined) return undefined;
  for (const { id } of set.members) {
    const rows = found.get(id) ?? [];
    if (worthIt && rows.length < Math.max(1, rowsEach)) sized.set(id, { rows, doubt: 0 });
    else heads.set(id, rows);
  }
  if (heads.size === 0) return sized;

  const members = set.members.filter(({ id }) => heads.has(id));
  const settledRows = [...sized.values()].reduce((sum, { rows }) => sum + rows.length, 0);
  const byName = members.length <= 3 && keyGroups(members).length === 1;
  const narrowed =
    byName || set.effort.partitionReads !== undefined
      ? namedSet(reader, members)
      : { ...set, members, bystanderRows: set.bystanderRows + settledRows };

  const [only] = members;
  if (only && members.length === 1) {
    const result = await sampleWidePartition(reader, narrowed, stretch, heads.get(only.id) ?? [], spend);
    return result ? sized.set(only.id, result) : undefined;
  }
  const windowed = await (grouping === 'shared' ? sampleLikePartitions : sampleByWindows)(
    reader,
    { set: narrowed, stretch, heads },
    spend,
  );
  return windowed && new Map([...sized, ...windowed]);
}
