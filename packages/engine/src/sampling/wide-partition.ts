import { type SampledRow, sum, totalWeight } from '@cql-explain/cost-model/internal';
import { canRepeat, type Group, groupsIn, inside, typicalSize } from './groups/group.ts';
import { sizeHints } from './groups/size-hints.ts';
import { walkGroups } from './groups/walk-groups.ts';
import { affordableRows, type PartitionSet, readStretch } from './partition-set.ts';
import type { Portion } from './portion.ts';
import type { Stretch } from './stretch.ts';
import type { TableReader } from './table-reader.ts';
import { commonDoubt, GUESS_DOUBT, type Sized, scaled, scaledTo, spreadOver } from './weights.ts';
import { sampleByWindows } from './wide-partitions.ts';

export interface SizedGroup extends Group {
  readonly size: number;
}

/** From this size on, groups fill so much of a window that distances along their column say little. */
const LARGE_GROUP = 16;
const PROBES_FOR_A_GROUP = 5;
/** An unchecked hint may be this many times the rows that were seen. */
const MOST_HINT = 20;
const HINT_DOUBT = 0.1;
const JUMP_DOUBT = 0.5;

/** Sizes a stretch of the set's only member, given its first rows. Undefined where nothing more could be learnt. */
export async function sampleWidePartition(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  head: readonly SampledRow[],
  spend: Portion,
): Promise<Sized | undefined> {
  const repeats = typicalSize(groupsIn(reader, stretch, head, true)) >= Math.min(LARGE_GROUP, head.length);
  return canRepeat(reader, stretch) && repeats
    ? sampleByGroups(reader, set, stretch, head, spend)
    : sampleAlong(reader, set, stretch, head, spend);
}

async function sampleAlong(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  head: readonly SampledRow[],
  spend: Portion,
): Promise<Sized | undefined> {
  const heads = new Map(set.members.map(({ id }) => [id, head]));
  const sizeGroup = canRepeat(reader, stretch)
    ? (value: Buffer, rows: readonly SampledRow[]): Promise<Sized | undefined> | undefined =>
        spend.probes < 3 * PROBES_FOR_A_GROUP
          ? undefined
          : sampleWidePartition(
              reader,
              set,
              inside(stretch, value),
              rows,
              spend.share(3, 2 * PROBES_FOR_A_GROUP),
            )
    : undefined;
  const [sized] = (await sampleByWindows(reader, { set, stretch, heads, sizeGroup }, spend))?.values() ?? [];
  return sized;
}

/** Walks from group to group, then sizes the large ones along the following column. */
export async function sampleByGroups(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  head: readonly SampledRow[],
  spend: Portion,
): Promise<(Sized & { readonly groups: readonly SizedGroup[] }) | undefined> {
  const walk = await walkGroups(reader, set, stretch, head, spend);
  if (walk === undefined) return undefined;
  const { groups, firstThinned, standsFor, rest } = walk;
  const after = rest && (await sampleAlong(reader, set, rest.stretch, rest.head, spend.share(1.5)));
  const open = groups.filter(({ whole }) => !whole);
  const examples = groups.flatMap(({ whole, rows }) => (whole ? [rows] : []));
  const sized = await sizeGroups(
    reader,
    set,
    stretch,
    open,
    sizeHints(reader, stretch, open, examples),
    spend,
  );
  const hints = sizeHints(reader, stretch, open, [...examples, ...[...sized.values()].map(asExample)]);
  const largest = Math.max(0, ...[...sized.values()].map(({ rows }) => totalWeight(rows)));
  // Keys that come in tight clumps suggest any size at all.
  for (const [group, hint] of hints)
    hints.set(group, Math.min(hint, MOST_HINT * Math.max(group.rows.length, largest / 4)));

  const sizes = open.flatMap((group) => {
    const rows = sized.get(group)?.rows;
    return rows ? totalWeight(rows) : (hints.get(group) ?? []);
  });
  if (sizes.length === 0 && open.length > 0 && typicalSize(groups) >= head.length) return undefined;
  function sizeOf(group: Group): Sized {
    if (group.whole) return { rows: group.rows, doubt: 0 };
    const hint = hints.get(group);
    const size = hint ?? (sizes.length > 0 ? sum(sizes) / sizes.length : 2 * group.rows.length);
    return (
      sized.get(group) ?? { rows: stretched(group.rows, size), doubt: hint ? HINT_DOUBT : 2 * GUESS_DOUBT }
    );
  }

  const parts = groups.map((group, index) => {
    const { rows, doubt } = sizeOf(group);
    const times = index < firstThinned ? 1 : standsFor;
    return {
      group: { ...group, size: totalWeight(rows) },
      rows: scaled(rows, times),
      doubt: Math.hypot(doubt, JUMP_DOUBT * Math.sqrt(1 - 1 / times)),
    };
  });
  const all = [...parts, ...(rest ? [after ?? { rows: scaled(rest.head, 2), doubt: 2 * GUESS_DOUBT }] : [])];
  return {
    rows: all.flatMap(({ rows }) => rows),
    doubt: commonDoubt(all),
    groups: parts.map(({ group }) => group),
  };
}

/** Looks inside as many of the groups as the budget allows: the largest, or without hints an even spread. */
async function sizeGroups(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  open: readonly Group[],
  hints: ReadonlyMap<Group, number>,
  spend: Portion,
): Promise<Map<Group, Sized>> {
  const sized = new Map<Group, Sized>();
  const count = Math.floor(spend.probes / PROBES_FOR_A_GROUP + 0.4);
  const claimOf = (group: Group): number => Math.sqrt(hints.get(group) ?? group.rows.length);
  const chosen =
    hints.size > 0
      ? open.toSorted((a, b) => claimOf(b) - claimOf(a)).slice(0, count)
      : spreadOver(open, count);
  // The smallest go first, since they leave most of their share to the others.
  for (const [index, group] of chosen.reverse().entries()) {
    const claims =
      hints.size > 0 ? sum(chosen.slice(index).map(claimOf)) / claimOf(group) : chosen.length - index;
    const share = spend.share(Math.min(claims, Math.max(1, spend.probes / (PROBES_FOR_A_GROUP - 1))));
    const inner = inside(stretch, group.value);
    const hint = hints.get(group);
    const rowsEach = Math.min(Math.floor(share.rows / (hint ? 1.5 : 3)), affordableRows(reader, set));
    const mayFit = rowsEach > (hint ?? 2 * group.rows.length);
    const [longer] = (mayFit ? await readStretch(reader, set, inner, rowsEach) : undefined)?.values() ?? [];
    const result =
      longer && longer.length < rowsEach
        ? { rows: longer, doubt: 0 }
        : await sampleWidePartition(reader, set, inner, longer ?? group.rows, share);
    if (result) sized.set(group, result);
  }
  return sized;
}

/** The first row keeps its weight, because GROUP BY counts groups by it. */
function stretched([first, ...others]: readonly SampledRow[], size: number): readonly SampledRow[] {
  if (first === undefined) return [];
  return others.length === 0 ? scaledTo([first], size) : [first, ...scaledTo(others, size - 1)];
}

/** A large group counts for no more than the rows that were seen of it. */
function asExample({ rows }: Sized): readonly SampledRow[] {
  return scaled(rows, rows.length / Math.max(1, totalWeight(rows)));
}
