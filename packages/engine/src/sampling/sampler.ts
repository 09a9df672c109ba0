import {
  mergeRanges,
  RowTests,
  type Sample,
  type SampledPartition,
  type SampledRow,
  totalWeight,
} from '@cql-explain/cost-model/internal';
import type { BoundSelect, ReplicatedRange, SelectPlan, TokenBounds } from '@cql-explain/planner/internal';
import { followsPartition, takeCensus } from './census.ts';
import { type Clause, conditionClause } from './clauses.ts';
import { readNamedHeads } from './named-heads.ts';
import { type PartitionSet, rangeSet } from './partition-set.ts';
import { RING_SIZE, walkRing, width } from './ring-walk.ts';
import { scanSteps } from './scan-steps.ts';
import { sizePartitions } from './sizing.ts';
import type { Fetched, Head, TableReader } from './table-reader.ts';
import { commonDoubt, mean, type Sized, scaledTo, sizedPartition } from './weights.ts';

export interface SampleTarget {
  readonly plan: SelectPlan;
  readonly bound: BoundSelect;
  readonly rangesOf: (bounds: TokenBounds) => readonly ReplicatedRange[];
  /** False to read the table itself, and test the index's conditions on the rows. */
  readonly useIndexes: boolean;
  readonly slowProbeMs: number;
  /** A share of the ring that was cheap to read before. */
  readonly safeShare: number | undefined;
  /** Set once the filtered columns have turned out to vary within partitions. */
  readonly noCensus?: boolean;
}

export interface Sampled extends Omit<Sample, 'tombstones'> {
  /** The rows that the first look at each partition returned. */
  readonly headRows: number;
}

/** The first look at the selected partitions. */
interface Heads {
  readonly heads: readonly Head[];
  readonly coverage: number;
  readonly asRange?: (open: readonly Fetched[]) => PartitionSet;
  /** The tokens that are left for a census, where one promises more than a larger sample. */
  readonly forCensus?: TokenBounds | undefined;
}

const LEFT_FOR_CENSUS = { probes: 0.55, rows: 0.87 };

export async function sampleSelection(reader: TableReader, target: SampleTarget): Promise<Sampled> {
  const { plan, bound } = target;
  const indexed = target.useIndexes && bound.indexPredicates.length > 0;
  const tests = new RowTests(plan, bound, reader.columns, indexed);
  const named = bound.partitions.kind === 'keys';
  const { heads, coverage, asRange, forCensus } = named
    ? await namedHeads(reader, target, indexed)
    : await scannedHeads(reader, target, tests, indexed);

  const open = limitIsMet(heads, target, tests)
    ? []
    : heads.filter((head) => head.open && !satisfies(head, target, tests));
  if (indexed && open.length > 0) {
    // Hits that crowd into a partition cannot be sized through the index, which reads in one direction only.
    const knownHits = heads.reduce((sum, { rows }) => sum + rows.length, 0);
    return { ...(await sampleSelection(reader, { ...target, useIndexes: false })), knownHits };
  }
  const { slices } = bound.clustering;
  const headsInSlices = named || !plan.conditions.some(({ role }) => role === 'clustering');
  const sized = await sizePartitions(reader, {
    open,
    asRange: asRange?.(heads.filter((head) => head.open)),
    slices,
    reversed: named && plan.reversed,
    sizeOnly: tests.predicates.length === 0,
    headsInSlices,
    leaves: forCensus && LEFT_FOR_CENSUS,
  });

  const sizes = [...sized.values()].map(({ rows }) =>
    totalWeight(rows.filter((row) => tests.isSelected(row))),
  );
  const meanSize = sizes.length === 0 ? undefined : mean(sizes);
  const needed = new Set(open);
  const partitions = heads.map((head): SampledPartition => {
    const rows = (sized.get(head.id)?.rows ?? head.rows).filter((row) => tests.isSelected(row));
    if (sized.has(head.id)) return sizedPartition(rows);
    if (!head.open) return { rows, extent: 'whole' };
    if (meanSize === undefined || !needed.has(head)) return { rows, extent: 'open' };
    return { rows: scaledTo(rows.length > 0 ? rows : head.rows, meanSize), extent: 'estimated' };
  });

  const sampled = {
    columns: reader.columns,
    partitions,
    coverage,
    leading: !named || coverage === 1,
    indexed,
    doubt: doubtOf([...sized.values()], sizes, open.length),
    headRows: heads.reduce((sum, { rows }) => sum + rows.length, 0),
  };
  if (forCensus === undefined || reader.prober.stop) return sampled;
  if (!followsPartition(partitions, tests)) return sampleSelection(reader, { ...target, noCensus: true });

  const coveredWidth = (width(forCensus) * coverage) / (1 - coverage);
  const walk = { ...target, bounds: forCensus, safeShare: coveredWidth / RING_SIZE };
  const census = await takeCensus(reader, walk, { slices, headsInSlices }, partitions, tests);
  const growth = 1 + census.width / coveredWidth;
  return {
    ...sampled,
    partitions: [...partitions, ...census.partitions],
    coverage: census.width === width(forCensus) ? 1 : coverage * growth,
    doubt: Math.hypot(sampled.doubt, census.doubt),
    headRows: sampled.headRows * growth,
  };
}

async function namedHeads(
  reader: TableReader,
  { plan, bound }: SampleTarget,
  indexed: boolean,
): Promise<Heads> {
  const keys = bound.partitions.kind === 'keys' ? bound.partitions.keys : [];
  const unfiltered = bound.filters.length === 0 && (indexed || bound.indexPredicates.length === 0);
  const stopsEarly =
    unfiltered && !plan.aggregate && !(plan.ordering?.kind === 'clustering' && plan.ordering.coordinatorSort);
  const rowsNeeded = Math.min(
    plan.distinct ? 1 : Number.POSITIVE_INFINITY,
    (unfiltered && !plan.groupBy && bound.perPartitionLimit) || Number.POSITIVE_INFINITY,
    (stopsEarly && bound.limit) || Number.POSITIVE_INFINITY,
  );
  const clauses = [...clausesFor(bound, 'clustering'), ...(indexed ? clausesFor(bound, 'index') : [])];
  const heads = await readNamedHeads(reader, { keys, clauses, indexed, reversed: plan.reversed, rowsNeeded });
  return { heads, coverage: heads.length / keys.length };
}

/** The clustering conditions stay out, because partitions that they empty would be passed unseen and unbounded. */
async function scannedHeads(
  reader: TableReader,
  target: SampleTarget,
  tests: RowTests,
  indexed: boolean,
): Promise<Heads> {
  const { plan, bound, rangesOf, safeShare } = target;
  const bounds = bound.partitions.kind === 'range' ? bound.partitions.bounds : { first: 1n, last: 0n };
  function expectsCensus(partitions: readonly Head[]): boolean {
    const possible = !indexed && !target.noCensus && reader.probesLeft >= 32 && !plan.distinct;
    return possible && followsPartition(partitions, tests);
  }
  const nextRead = scanSteps({
    allowedRows: reader.prober.left.rows,
    indexed,
    oneRowEach: reader.table.clustering.length === 0 || plan.distinct,
    rowLimit: rowLimit(target),
    matchesIn: (rows) => matchesIn(rows, tests),
    expectsCensus,
  });
  const indexClauses = indexed ? clausesFor(bound, 'index') : [];
  const { partitions, covered, overflow } = await walkRing(reader, {
    bounds,
    rangesOf,
    indexClauses,
    nextRead,
    slowProbeMs: target.slowProbeMs,
    safeShare,
  });
  const crowded =
    indexed &&
    width(covered) < width(bounds) &&
    partitions.length < 30 &&
    partitions.some(({ rows }) => rows.length > 20);
  const heads = partitions.map((partition) => ({ ...partition, open: crowded || partition.open }));
  return {
    heads: overflow && indexed ? [...heads, { ...overflow, open: true }] : heads,
    coverage: Math.max(width(covered), overflow && indexed ? 1 : 0) / width(bounds),
    forCensus:
      covered.last < bounds.last && !limitIsMet(heads, target, tests) && expectsCensus(partitions)
        ? { first: covered.last + 1n, last: bounds.last }
        : undefined,
    asRange: (open) => rangeSet(reader, open, partitions, covered, mergeRanges(rangesOf(covered), 1).length),
  };
}

function clausesFor(bound: BoundSelect, role: 'clustering' | 'index'): Clause[] {
  const indexed = new Set(bound.indexPredicates.map(({ condition }) => condition));
  return bound.conditions
    .filter(({ condition }) =>
      role === 'index' ? indexed.has(condition) : condition.role === role && !indexed.has(condition),
    )
    .map(conditionClause);
}

/** The matches after which the statement stops reading. */
function rowLimit({ plan, bound }: SampleTarget): number | undefined {
  const sorts = plan.ordering?.kind === 'clustering' && plan.ordering.coordinatorSort;
  return plan.aggregate || sorts ? undefined : bound.limit;
}

function matchesIn(rows: readonly SampledRow[], tests: RowTests): number {
  return rows.filter((row) => tests.isSelected(row) && tests.matches(row)).length;
}

/** Whether the rows already seen fill the LIMIT, so that the size of the rest does not matter. */
function limitIsMet(heads: readonly Head[], target: SampleTarget, tests: RowTests): boolean {
  const most = target.plan.distinct ? 1 : (target.bound.perPartitionLimit ?? Number.POSITIVE_INFINITY);
  const matched = heads.reduce((sum, { rows }) => sum + Math.min(most, matchesIn(rows, tests)), 0);
  return matched >= (rowLimit(target) ?? Number.POSITIVE_INFINITY);
}

/** Whether the statement needs no more of this partition than was seen. */
function satisfies({ rows }: Head, { plan, bound }: SampleTarget, tests: RowTests): boolean {
  const most = plan.distinct ? 1 : plan.groupBy ? undefined : bound.perPartitionLimit;
  return plan.distinct || (most !== undefined && matchesIn(rows, tests) >= most);
}

function doubtOf(sized: readonly Sized[], sizes: readonly number[], open: number): number {
  const guessed = commonDoubt(sized);
  if (sizes.length === 0 || sizes.length >= open) return guessed;
  const usual = Math.max(1, mean(sizes));
  // One imagined partition that is off by its own size keeps a few equal ones from looking certain.
  const variance = sizes.reduce((sum, size) => sum + (size / usual - 1) ** 2, 1) / sizes.length;
  return Math.hypot(guessed, Math.sqrt((variance / sizes.length) * (1 - sizes.length / open)));
}
