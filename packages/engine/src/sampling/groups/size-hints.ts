import { type SampledRow, totalWeight } from '@cql-explain/cost-model/internal';
import { compareValues } from '@cql-explain/values/internal';
import type { Stretch } from '../stretch.ts';
import type { TableReader } from '../table-reader.ts';
import { type Group, innerPositions } from './group.ts';

const NOTHING = Buffer.alloc(0);
const LEAST_EXAMPLE_ROWS = 24;
/** Fewer first rows than this say too little about a group's pace. */
export const TELLING_ROWS = 6;
const POINTS_PER_KNOT = 12;
const MAX_KNOTS = 24;
const LEAST_AGREEING_SHARE = 0.7;

/**
 * Groups often cover the same range of the next column, as sensors share the hours of a day. How far
 * into that range a group's first rows reach then tells its size. `examples` stand for whole groups.
 * Empty where the groups do not all start at the start of one range.
 */
export function sizeHints(
  reader: TableReader,
  stretch: Stretch,
  open: readonly Group[],
  examples: readonly (readonly SampledRow[])[],
): Map<Group, number> {
  const telling = open.filter(({ rows }) => rows.length >= TELLING_ROWS);
  const column = reader.table.clustering[stretch.prefix.length + 1];
  const pool = examples.flat();
  if (!column || telling.length === 0 || pool.length < LEAST_EXAMPLE_ROWS) return new Map();

  const sign = column.descending === stretch.reversed ? 1 : -1;
  const innerValue = (row: SampledRow): Buffer =>
    reader.clusteringValue(row, stretch.prefix.length + 1) ?? NOTHING;
  const knots = knotsOf(
    pool.toSorted((a, b) => sign * compareValues(column.type, innerValue(a), innerValue(b))),
  );
  const spread = examples.filter(({ length }) => length >= TELLING_ROWS).slice(0, MAX_KNOTS);
  const ends = [...telling.map(({ rows }) => rows), ...spread].flatMap(endsOf);
  const position = innerPositions(reader, stretch, [...knots.map(({ row }) => row), ...ends]);
  if (!position) return new Map();
  const shareBefore = distribution([
    { position: Math.min(...[...ends, ...knots.map(({ row }) => row)].map(position)), share: 0 },
    ...knots.slice(1).map(({ row, share }) => ({ position: position(row), share })),
  ]);
  const sharesOf = (rows: readonly SampledRow[]): number[] =>
    endsOf(rows).map((row) => shareBefore(position(row)));

  const covering = spread.map(sharesOf).filter(([first = 0, last = 0]) => last - first > 0.5);
  const hints = new Map<Group, number>();
  for (const group of telling) {
    const [first = 0, last = 0] = sharesOf(group.rows);
    if (first < last / 2) hints.set(group, group.rows.length + ((group.rows.length - 1) * (1 - last)) / last);
  }
  const agree =
    hints.size >= LEAST_AGREEING_SHARE * telling.length &&
    covering.length >= LEAST_AGREEING_SHARE * spread.length;
  return agree ? hints : new Map();
}

function endsOf(rows: readonly SampledRow[]): SampledRow[] {
  return [...rows.slice(0, 1), ...rows.slice(-1)];
}

/** The first row, the last and a few between, each with the share of the weight up to it. */
function knotsOf(sorted: readonly SampledRow[]): { row: SampledRow; share: number }[] {
  const total = totalWeight(sorted);
  const step = Math.max(POINTS_PER_KNOT, Math.ceil(sorted.length / MAX_KNOTS));
  let before = 0;
  return sorted.flatMap((row, index) => {
    before += row.weight;
    // Most groups are judged near the start, so the knots lie closer there.
    const isKnot = index % (index < step ? POINTS_PER_KNOT : step) === 0 || index === sorted.length - 1;
    return isKnot ? { row, share: before / total } : [];
  });
}

/** Joins the points with straight lines. */
function distribution(points: readonly { position: number; share: number }[]): (position: number) => number {
  return (position) => {
    const after = points.findIndex((point) => point.position > position);
    const [low, high] = [points[after - 1], points[after]];
    if (!low || !high) return after === 0 ? 0 : 1;
    return (
      low.share + ((high.share - low.share) * (position - low.position)) / (high.position - low.position)
    );
  };
}
