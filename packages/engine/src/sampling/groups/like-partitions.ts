import { type SampledRow, sum, totalWeight } from '@cql-explain/cost-model/internal';
import { compareValues } from '@cql-explain/values/internal';
import { namedSet } from '../partition-set.ts';
import type { Portion } from '../portion.ts';
import type { TableReader } from '../table-reader.ts';
import { GOLDEN_RATIO, type Sized, scaledTo } from '../weights.ts';
import { sampleByGroups } from '../wide-partition.ts';
import type { OpenPartitions } from '../wide-partitions.ts';
import { compareByPace, compareByWindows, LEAST_ROWS_EACH, PACE_PROBES } from './compare-partitions.ts';
import { groupsIn, innerPositions, lengthOf } from './group.ts';

const PACE_ROWS_SHARE = 0.15;
/** So many partitions are seldom of one size, so comparing them gets most of the budget. */
const MANY_MEMBERS = 60;
const LIKENESS_DOUBT = 0.15;

/**
 * Sizes partitions that have the same groups. A walk is costly, so one of them is walked, as a model,
 * and the others are compared with it in its largest groups.
 */
export async function sampleLikePartitions(
  reader: TableReader,
  open: OpenPartitions,
  spend: Portion,
): Promise<Map<string, Sized> | undefined> {
  const { set, stretch, heads } = open;
  const model = densest(reader, open);
  if (model === undefined) return undefined;
  const many = set.members.length >= MANY_MEMBERS;
  const paceRows = Math.max(PACE_ROWS_SHARE * spend.rows, LEAST_ROWS_EACH * set.members.length);
  const forModel = many
    ? spend.except(spend.probes / 2, spend.rows * 0.7)
    : spend.except(PACE_PROBES, Math.min(spend.rows / 2, paceRows + set.bystanderRows));
  const modelHead = heads.get(model.id) ?? [];
  const sized = await sampleByGroups(reader, namedSet(reader, [model]), stretch, modelHead, forModel);
  const groups = sized?.groups.toSorted((a, b) => b.size - a.size);
  if (!sized || !groups?.[0]) return undefined;

  // The largest of many like groups is large by chance, so a lesser one compares more fairly.
  const usual =
    groups[Math.floor(groups.filter(({ size }) => size * 2 > (groups[0]?.size ?? 0)).length / 2)] ??
    groups[0];
  const comparisons = await (many
    ? compareByWindows(reader, open, usual, spend)
    : compareByPace(reader, open, model.id, groups, spend));
  const modelSize = totalWeight(sized.rows);
  const sizes = set.members.map(
    ({ id }) => modelSize * (id === model.id ? 1 : (comparisons?.get(id)?.ratio ?? 1)),
  );
  const pastHead = sized.rows.filter(({ weight }, index) => index >= modelHead.length || weight > 1);
  const hands = many && comparisons ? [] : deal(pastHead, sizes);
  const borrow = borrower(reader, sized.rows);
  const doubt = Math.hypot(sized.doubt, comparisons ? LIKENESS_DOUBT : 1);
  return new Map(
    set.members.map(({ id }, index) => {
      const head = heads.get(id) ?? [];
      const own = comparisons?.get(id)?.rows ?? [];
      const hand = hands[index] ?? [];
      const later = hand.length === 0 ? own : borrow(hand, id === model.id ? [] : [...head, ...own]);
      const size = sizes[index] ?? 0;
      const rows =
        later.length === 0 ? scaledTo(head, size) : [...head, ...resized(later, size - head.length)];
      return [id, { rows, doubt }];
    }),
  );
}

/** The member whose first rows get least far, and which so is likely to be the largest. */
function densest(
  reader: TableReader,
  { set, stretch, heads }: OpenPartitions,
): OpenPartitions['set']['members'][number] | undefined {
  const position = innerPositions(reader, stretch, [...heads.values()].flat());
  const ranked = set.members.map((member) => {
    const rows = heads.get(member.id) ?? [];
    const groups = groupsIn(reader, stretch, rows, true).length;
    return {
      member,
      perGroup: rows.length / Math.max(1, groups),
      reach: position ? lengthOf(rows, position) : 0,
    };
  });
  return ranked.sort((a, b) => b.perGroup - a.perGroup || a.reach - b.reach)[0]?.member;
}

/** Gives each row to one partition, more to the larger ones, so that no row counts as two findings. */
function deal(rows: readonly SampledRow[], sizes: readonly number[]): SampledRow[][] {
  const total = sum(sizes);
  let reached = 0;
  const hands = sizes.map((size) => {
    reached += size / total;
    return { upTo: reached, rows: [] as SampledRow[] };
  });
  for (const [index, row] of rows.entries()) {
    const at = (index * GOLDEN_RATIO) % 1;
    hands.find(({ upTo }) => at < upTo)?.rows.push(row);
  }
  return hands.map((hand) => hand.rows);
}

/** A column in which a partition's own rows lie outside the model's range follows the partition, and keeps their values. */
function borrower(
  { columns }: TableReader,
  model: readonly SampledRow[],
): (rows: readonly SampledRow[], own: readonly SampledRow[]) => SampledRow[] {
  const isOutside = columns.map(({ type }, position) => {
    const values = model.flatMap((row) => row.values[position] ?? []);
    const [first] = values;
    if (first === undefined) return (row: SampledRow): boolean => Boolean(row.values[position]);
    const least = values.reduce((a, b) => (compareValues(type, a, b) <= 0 ? a : b));
    const most = values.reduce((a, b) => (compareValues(type, a, b) >= 0 ? a : b));
    return (row: SampledRow): boolean => {
      const value = row.values[position];
      return !value || compareValues(type, value, least) < 0 || compareValues(type, value, most) > 0;
    };
  });
  return (rows, own) => {
    const follows = isOutside.map((test) => own.length > 0 && own.every(test));
    return rows.map((row, index) => ({
      weight: row.weight,
      values: row.values.map((value, position) =>
        follows[position] ? (own[index % own.length]?.values[position] ?? null) : value,
      ),
    }));
  };
}

/** Unlike `scaledTo`, it may shrink them, but never to a weight that passes for a count. */
function resized(rows: readonly SampledRow[], size: number): SampledRow[] {
  const factor = Math.max(size, 1) / totalWeight(rows);
  return rows.map(({ values, weight }) => ({ values, weight: Math.max(1.01, weight * factor) }));
}
