import type { SampledRow } from '@cql-explain/cost-model/internal';
import { numberLine } from './number-line.ts';
import { affordableRows, type PartitionSet, readStretch } from './partition-set.ts';
import type { Portion } from './portion.ts';
import type { Stretch } from './stretch.ts';
import type { TableReader } from './table-reader.ts';
import { type Sized, sampleByWindows, valuesOf } from './wide-partitions.ts';

/** The rows that share one value of the stretch's column. */
interface Group {
  readonly value: Buffer;
  readonly head: readonly SampledRow[];
}

const GROUP_HEAD_ROWS = 24;
const PROBES_FOR_A_GROUP = 5;

/** Whether the column repeats its values so often that distances along it say little. */
export function startsWithGroup(reader: TableReader, stretch: Stretch, head: readonly SampledRow[]): boolean {
  if (stretch.prefix.length >= reader.table.clustering.length - 1) return false;
  const distinct = new Set(valuesOf(reader, stretch, head).map((value) => value.toString('latin1'))).size;
  return distinct <= Math.max(1, head.length / GROUP_HEAD_ROWS);
}

/** Sizes a stretch of the set's only member, given its first rows. Undefined where nothing more could be learnt. */
export async function sampleWidePartition(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  head: readonly SampledRow[],
  spend: Portion,
): Promise<Sized | undefined> {
  if (startsWithGroup(reader, stretch, head)) return sampleByGroups(reader, set, stretch, head, spend);
  const heads = new Map(set.members.map(({ id }) => [id, head]));
  const [sized] = (await sampleByWindows(reader, { set, stretch, heads }, spend))?.values() ?? [];
  return sized;
}

/** Skips from each large group to the next, then sizes some of them along the following column. */
async function sampleByGroups(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  firstHead: readonly SampledRow[],
  spend: Portion,
): Promise<Sized | undefined> {
  const mostGroups = spend.probes / 2;
  const groups: Group[] = [];
  const settled: SampledRow[] = [];
  let head: readonly SampledRow[] | undefined = firstHead;
  let unvisited = 0;

  while (head !== undefined) {
    const value: Buffer | undefined = valuesOf(reader, stretch, head).at(-1);
    if (value === undefined) break;
    const inGroup: number = valuesOf(reader, stretch, head).filter((other) => other.equals(value)).length;
    settled.push(...head.slice(0, -inGroup));
    groups.push({ value, head: head.slice(-inGroup) });

    const rest = { ...stretch, from: { value, inclusive: false } };
    if (groups.length > mostGroups) {
      unvisited = await groupsAfter(reader, set, rest, groups);
      break;
    }
    const rowsEach = Math.min(GROUP_HEAD_ROWS, affordableRows(reader, set));
    const found = await readStretch(reader, set, rest, rowsEach);
    if (found === undefined) return undefined;
    const [next = []] = found.values();
    head = undefined;
    if (next.length < rowsEach) settled.push(...next);
    else if (new Set(valuesOf(reader, stretch, next).map(String)).size <= 4) head = next;
    else
      settled.push(...((await sampleWidePartition(reader, set, rest, next, spend.share(1.5)))?.rows ?? next));
  }

  const sizeable = Math.max(1, Math.min(groups.length, spend.share(PROBES_FOR_A_GROUP).probes));
  const sized = new Map<Group, Sized>();
  for (const [index, group] of spreadOver(groups, sizeable).entries()) {
    const inner = { prefix: [...stretch.prefix, group.value], reversed: stretch.reversed };
    const result = await sampleWidePartition(reader, set, inner, group.head, spend.share(sizeable - index));
    if (result) sized.set(group, result);
  }
  if (sized.size === 0) return undefined;

  const meanSize = [...sized.values()].reduce((sum, { rows }) => sum + totalWeight(rows), 0) / sized.size;
  const growth = 1 + unvisited / groups.length;
  const rows = groups.flatMap((group) =>
    scaled(sized.get(group)?.rows ?? scaledTo(group.head, meanSize), growth),
  );
  const guessed =
    unvisited > 0 || sized.size < groups.length || [...sized.values()].some((part) => part.guessed);
  return { rows: [...rows, ...scaled(settled, growth)], guessed };
}

/** Takes the groups still to come to lie as far apart as those seen. */
async function groupsAfter(
  reader: TableReader,
  set: PartitionSet,
  rest: Stretch,
  groups: readonly Group[],
): Promise<number> {
  const backwards = { prefix: rest.prefix, from: rest.to, to: rest.from, reversed: !rest.reversed };
  const [tail = []] = (await readStretch(reader, set, backwards, 1))?.values() ?? [];
  const [last] = valuesOf(reader, rest, tail);
  const [first, reached] = [groups[0]?.value, groups.at(-1)?.value];
  const type = reader.table.clustering[rest.prefix.length]?.type;
  if (!last || !first || !reached || !type) return 0;
  const line = numberLine(type, [...groups.map(({ value }) => value), last]);
  const ratio =
    line && (line.position(last) - line.position(reached)) / (line.position(reached) - line.position(first));
  return ratio !== undefined && Number.isFinite(ratio)
    ? Math.max(1, ratio * (groups.length - 1))
    : groups.length;
}

/** `count` of the items, evenly spaced. */
export function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  if (count >= items.length) return [...items];
  return Array.from(
    { length: count },
    (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)],
  ).filter((item) => item !== undefined);
}

export function totalWeight(rows: readonly SampledRow[]): number {
  return rows.reduce((sum, { weight }) => sum + weight, 0);
}

export function scaled(rows: readonly SampledRow[], factor: number): readonly SampledRow[] {
  return factor === 1 ? rows : rows.map((row) => ({ ...row, weight: row.weight * factor }));
}

/** Makes the rows stand for `size` rows, or for themselves if they are more. */
export function scaledTo(rows: readonly SampledRow[], size: number): readonly SampledRow[] {
  return scaled(rows, Math.max(1, size / Math.max(1, totalWeight(rows))));
}
