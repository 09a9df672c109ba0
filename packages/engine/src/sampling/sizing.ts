import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { Slice } from '@cql-explain/planner/internal';
import { keyGroups } from './clauses.ts';
import { affordableRows, namedSet, type PartitionSet, readStretch } from './partition-set.ts';
import { Portion } from './portion.ts';
import { type Stretch, stretchAround } from './stretch.ts';
import type { Fetched, TableReader } from './table-reader.ts';
import { sampleWidePartition, scaled, spreadOver, startsWithGroup } from './wide-partition.ts';
import { type Sized, sampleByWindows } from './wide-partitions.ts';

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
}

const MAX_SLICES = 6;
const MAX_SETS = 6;
const MAX_NAMED = 40;
/** Each probe of a set seeks in every partition that it passes, which no limit on rows bounds. */
const MAX_SEEKS = 12_000;
const MIN_PROBES = 12;

/** Weighted rows for as many of the open partitions as the budget reaches, by partition id. */
export async function sizePartitions(reader: TableReader, sizing: Sizing): Promise<Map<string, Sized>> {
  const slices = spreadOver(sizing.reversed ? sizing.slices.toReversed() : sizing.slices, MAX_SLICES);
  const stretches = slices.map((slice) => stretchAround(slice, sizing.reversed));
  const sets = chooseSets(reader, sizing, stretches);
  const sized = new Map<string, Sized>();
  const all = new Portion(reader, sizing.sizeOnly);
  let parts = sets.length * stretches.length;

  for (const set of sets) {
    const results: Map<string, Sized>[] = [];
    for (const stretch of stretches) {
      const seeks = set.effort.partitionsScanned ?? set.members.length * 8;
      const spend = all.share(parts--, Math.max(MIN_PROBES, MAX_SEEKS / seeks));
      const heads = sizing.headsInSlices && sizing.slices.length === 1 ? sizing.open : undefined;
      const result = await sizeStretch(reader, set, stretch, heads, spend);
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
        guessed: found.length < sizing.slices.length || found.some(({ guessed }) => guessed),
      });
    }
  }
  return sized;
}

function chooseSets(
  reader: TableReader,
  { open, asRange }: Sizing,
  stretches: readonly Stretch[],
): PartitionSet[] {
  const count = Math.max(1, Math.floor(MAX_SETS / stretches.length));
  const [stretch] = stretches;
  const grouped =
    stretch && open.filter(({ rows }) => startsWithGroup(reader, stretch, rows)).length > open.length / 2;
  if (grouped)
    return spreadOver(open, Math.ceil(count / 2)).map((partition) => namedSet(reader, [partition]));
  if (asRange && open.length > 3 && affordableRows(reader, asRange) >= 4) return [asRange];
  return spreadOver(keyGroups(open), count).map((group) => namedSet(reader, spreadOver(group, MAX_NAMED)));
}

async function sizeStretch(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  known: readonly Fetched[] | undefined,
  spend: Portion,
): Promise<Map<string, Sized> | undefined> {
  const sized = new Map<string, Sized>();
  const heads = new Map<string, readonly SampledRow[]>();

  // A longer look settles the small ones exactly.
  const rowsEach = Math.min(Math.floor(spend.rows / 4 / set.members.length), affordableRows(reader, set));
  const knownRows = new Map(known?.map(({ id, rows }) => [id, rows]));
  const worthIt = rowsEach >= 3 * (known?.at(-1)?.rows.length ?? 0);
  const found = worthIt ? await readStretch(reader, set, stretch, Math.max(1, rowsEach)) : knownRows;
  if (found === undefined) return undefined;
  for (const { id } of set.members) {
    const rows = found.get(id) ?? [];
    if (worthIt && rows.length < Math.max(1, rowsEach)) sized.set(id, { rows, guessed: false });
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
  const windowed = await sampleByWindows(reader, { set: narrowed, stretch, heads }, spend);
  return windowed && new Map([...sized, ...windowed]);
}
