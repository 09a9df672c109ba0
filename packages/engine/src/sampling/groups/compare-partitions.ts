import { type SampledRow, sum, totalWeight } from '@cql-explain/cost-model/internal';
import { affordableRows, readStretch } from '../partition-set.ts';
import type { Portion } from '../portion.ts';
import type { TableReader } from '../table-reader.ts';
import type { SizedGroup } from '../wide-partition.ts';
import { type OpenPartitions, sampleByWindows } from '../wide-partitions.ts';
import { innerPositions, inside, lengthOf } from './group.ts';

/** How a partition compares with the model, which is another one that has the same groups. */
export interface Comparison {
  /** Its size over the model's. */
  readonly ratio: number;
  /** Its own rows, in the groups that were compared. */
  readonly rows: readonly SampledRow[];
}

export const PACE_PROBES = 3;
export const LEAST_ROWS_EACH = 4;

/** Sizes all partitions inside one group. That takes many probes, but holds however much they differ. */
export async function compareByWindows(
  reader: TableReader,
  { set, stretch }: OpenPartitions,
  group: SizedGroup,
  spend: Portion,
): Promise<Map<string, Comparison> | undefined> {
  const inner = inside(stretch, group.value);
  const rowsEach = Math.min(
    Math.max(2, Math.floor(spend.rows / 5 / set.members.length)),
    affordableRows(reader, set),
  );
  const heads = await readStretch(reader, set, inner, rowsEach);
  if (heads === undefined) return undefined;
  const members = set.members.filter(({ id }) => heads.get(id)?.length === rowsEach);
  const settledRows = sum([...heads.values()].map(({ length }) => (length < rowsEach ? length : 0)));
  const narrowed = { ...set, members, bystanderRows: set.bystanderRows + settledRows };
  const openHeads = new Map(members.map(({ id }) => [id, heads.get(id) ?? []]));
  const sized = await sampleByWindows(reader, { set: narrowed, stretch: inner, heads: openHeads }, spend);
  if (sized === undefined && members.length > 0) return undefined;
  return new Map(
    set.members.map(({ id }) => {
      const rows = sized?.get(id)?.rows ?? heads.get(id) ?? [];
      return [id, { ratio: totalWeight(rows) / group.size, rows }];
    }),
  );
}

/** Compares how far the first rows of a few groups reach, which takes one probe for each. */
export async function compareByPace(
  reader: TableReader,
  { set, stretch }: OpenPartitions,
  modelId: string,
  groups: readonly SizedGroup[],
  spend: Portion,
): Promise<Map<string, Comparison> | undefined> {
  const perProbe = LEAST_ROWS_EACH * set.members.length + set.bystanderRows;
  const chosen = groups.slice(0, Math.min(PACE_PROBES, Math.max(1, Math.floor(spend.rows / perProbe))));
  const tallies = set.members.map(({ id }) => ({ id, rows: [] as SampledRow[], own: 0, model: 0 }));

  for (const [index, group] of chosen.entries()) {
    const affordable = Math.floor(spend.rows / (chosen.length - index) / set.members.length);
    const rowsEach = Math.min(affordable, affordableRows(reader, set));
    const found =
      rowsEach < 3 ? undefined : await readStretch(reader, set, inside(stretch, group.value), rowsEach);
    if (found === undefined) break;
    const position = innerPositions(reader, stretch, [...group.rows, ...[...found.values()].flat()]);
    const modelPace = position ? (group.rows.length - 1) / lengthOf(group.rows, position) : Number.NaN;
    for (const tally of tallies) {
      const rows = found.get(tally.id) ?? [];
      const isCut = rows.length === rowsEach;
      const alongside = position && isCut ? modelPace * lengthOf(rows, position) : Number.NaN;
      tally.rows.push(...rows);
      tally.own += isCut ? rows.length - 1 : rows.length;
      tally.model += Math.min(group.size, alongside > 0 ? alongside : isCut ? rowsEach - 1 : group.size);
    }
  }
  const model = tallies.find(({ id }) => id === modelId);
  if (!model?.own) return undefined;
  const ratios = tallies.map(({ own, model: theirs }) => own / theirs);
  const unit = modelsReading(model.own / model.model, ratios, 1 / model.own);
  return new Map(tallies.map(({ id, rows }, index) => [id, { ratio: (ratios[index] ?? 0) / unit, rows }]));
}

/**
 * What the comparison would read for the model without noise. Where partitions differ by no more
 * than the noise, the median of them all tells that better than the model's own reading.
 */
function modelsReading(own: number, all: readonly number[], noise: number): number {
  const logs = all.filter((ratio) => ratio > 0).map(Math.log);
  const centre = median(logs);
  const variance = (1.48 * median(logs.map((log) => Math.abs(log - centre)))) ** 2;
  return Math.exp(
    centre + (Math.log(own) - centre) * (logs.length < 4 ? 1 : Math.max(0, 1 - noise / variance)),
  );
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}
