import { RowTests, type Sample, sum, totalWeight } from '@cql-explain/cost-model/internal';
import type { BoundSelect, Column, SelectPlan } from '@cql-explain/planner/internal';
import { RING_SIZE, width } from './ring-walk.ts';
import { scaledTo, spreadOver } from './weights.ts';

/** So small that a flood of statements can each be tested against it. */
const MAX_ROWS = 300;
const LEAST_ROWS_EACH = 4;

function scansRing({ partitions }: BoundSelect): boolean {
  return partitions.kind === 'range' && width(partitions.bounds) >= RING_SIZE * (1 - 1e-9);
}

/** A small sample of the whole table, cut from a statement's. Undefined where that one saw only a part. */
export function sketchOf(sample: Sample, plan: SelectPlan, bound: BoundSelect): Sample | undefined {
  const { partitions, coverage, tombstones, indexed } = sample;
  const sliced = plan.conditions.some(({ role }) => role === 'clustering');
  if (!scansRing(bound) || indexed || sliced || partitions.some(({ extent }) => extent === 'open'))
    return undefined;

  const meanRows = sum(partitions.map(({ rows }) => rows.length)) / partitions.length;
  const kept = partitions.slice(0, Math.ceil(MAX_ROWS / Math.min(LEAST_ROWS_EACH, Math.max(1, meanRows))));
  const share = kept.length / partitions.length || 1;
  const thinning = Math.min(1, MAX_ROWS / sum(kept.map(({ rows }) => rows.length)));
  return {
    ...sample,
    knownHits: undefined,
    coverage: coverage * share,
    partitions: kept.map((partition) => {
      const rows = spreadOver(partition.rows, Math.ceil(partition.rows.length * thinning));
      if (rows.length === partition.rows.length) return partition;
      const loose = rows.map(({ values, weight }) => ({ values, weight }));
      return { rows: scaledTo(loose, totalWeight(partition.rows)), extent: 'estimated' };
    }),
    tombstones: tombstones && {
      ...tombstones,
      inHeads: tombstones.inHeads * share,
      headRows: tombstones.headRows * share,
    },
  };
}

/** What the sketch holds of a scan's selection. Undefined if it lacks one of the columns. */
export function selectionIn(
  sketch: Sample,
  columns: readonly Column[],
  plan: SelectPlan,
  bound: BoundSelect,
): Sample | undefined {
  if (!scansRing(bound) || columns.some((column) => !sketch.columns.includes(column))) return undefined;
  if (plan.conditions.every(({ role }) => role !== 'clustering')) return sketch;
  const tests = new RowTests(plan, bound, sketch.columns, false);
  const partitions = sketch.partitions.map(({ rows, extent }) => ({
    rows: rows.filter((row) => tests.isSelected(row)),
    extent,
  }));
  // Its tombstones were met outside the slices too, and a slice that it missed is not known to be empty.
  return partitions.some(({ rows }) => rows.length > 0)
    ? { ...sketch, partitions, tombstones: undefined }
    : undefined;
}
