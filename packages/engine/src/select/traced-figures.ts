import type { BoundSelect, SelectPlan } from '@cql-explain/planner/internal';
import type { Figure, ReplicaShare } from '@cql-explain/report';
import { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from '@cql-explain/report/internal';
import { type Bounds, type CountedRun, countOnce } from '../trace/count-once.ts';
import type { Exchange } from '../trace/messages.ts';
import type { ReplicaRead } from '../trace/reads.ts';

/** A traced pass over a SELECT. */
export interface TracedRun extends CountedRun {
  readonly plan: SelectPlan;
  readonly bound: BoundSelect;
  /** Whether it reached the last page, and no trace lacks an event. */
  readonly whole: boolean;
  readonly rows: number;
  /** The rows that passed the conditions. Undefined for an aggregate that did not count them. */
  readonly matched: number | undefined;
}

export interface TracedFigures {
  readonly rowsRead: Figure;
  readonly filteredRows: Figure;
  readonly tombstones: Figure;
  readonly replicas: Figure;
  readonly notes: readonly string[];
}

export function tracedFigures(run: TracedRun): TracedFigures {
  const reads = run.pages.flatMap((page) => page.reads);
  if (reads.length === 0 && !run.whole) {
    const unknown = unknownFigure();
    return {
      rowsRead: unknown,
      filteredRows: run.plan.filtering ? unknown : exactFigure(0),
      tombstones: unknown,
      replicas: unknown,
      notes: [],
    };
  }
  const liveRows = countOnce(run, (read) => read.liveRows);
  const filtered = filteredRows(run, liveRows);
  const tombstones = figureOf(
    countOnce(run, (read) => read.tombstones),
    run.whole,
  );
  const nodes = neededNodes(run).size;
  const repeated = run.whole && !tombstones.exact;
  return {
    rowsRead: rowsRead(run, liveRows, filtered.figure),
    filteredRows: filtered.figure,
    tombstones,
    replicas: run.whole ? exactFigure(nodes) : lowerBoundFigure(nodes),
    notes: [
      ...(filtered.note === undefined ? [] : [filtered.note]),
      ...(repeated
        ? [
            'Some data was read more than once, or the replicas differ, so the traces bound the tombstones without fixing them.',
          ]
        : []),
    ],
  };
}

function filteredRows(run: TracedRun, liveRows: Bounds): { figure: Figure; note?: string } {
  const { plan, bound, matched, whole } = run;
  if (!plan.filtering) return { figure: exactFigure(0) };
  if (matched === undefined) {
    return {
      figure: unknownFigure(),
      note: 'Filtered rows are unknown, because one run of an aggregate does not show how many rows it took in. Select count(*) too, or leave TIMING on.',
    };
  }
  if (plan.index?.kind === 'sasi' || plan.index?.kind === 'custom') {
    return {
      figure: unknownFigure(),
      note: 'Filtered rows are unknown, because this kind of index filters them before Cassandra counts.',
    };
  }
  const dropped = { low: Math.max(0, liveRows.low - matched), high: Math.max(0, liveRows.high - matched) };
  const onKeys = bound.filters.some(({ column }) => column.kind !== 'regular');
  if (plan.index?.kind === 'sai' && (dropped.high === 0 || onKeys || run.replicasPerRead === 1))
    return filteredBySai(run, matched);
  if (!whole) return { figure: lowerBoundFigure(dropped.low) };

  if (bound.filters.some(({ column }) => column.kind === 'partition-key' || column.kind === 'static')) {
    return {
      figure: lowerBoundFigure(0),
      note: 'Filtered rows are not counted in full, because Cassandra passes over a partition that fails a filter without counting its rows.',
    };
  }
  if (plan.table.staticColumns.length > 0) {
    return {
      figure: estimatedFigure(dropped.high, { low: 0, high: dropped.high }),
      note: "Cassandra counts a partition's static values as a row, so the filtered rows may be fewer.",
    };
  }
  const commands = run.pages.flatMap(({ reads }) => reads).length / run.replicasPerRead;
  if (run.rows === bound.limit && commands > run.pages.length) {
    return {
      figure: estimatedFigure(dropped.high, { low: 0, high: dropped.high }),
      note: 'Filtered rows may include matches that were read and then cut off by LIMIT.',
    };
  }
  return { figure: figureOf(dropped, true) };
}

/** SAI filters before Cassandra counts. Its own count has one more for each batch of rows without a match. */
function filteredBySai(run: TracedRun, matched: number): { figure: Figure; note?: string } {
  if (run.pages.some(({ reads }) => reads.some(({ sai }) => sai === undefined)))
    return { figure: unknownFigure() };
  const tested = countOnce(run, ({ sai }) => sai?.rows ?? 0);
  const partitions = countOnce(run, ({ sai }) => sai?.partitions ?? 0);
  const oneRowEach = run.plan.table.clustering.length === 0;
  const high = Math.max(0, (oneRowEach ? partitions.high : tested.high) - matched);
  const low = Math.max(
    0,
    oneRowEach
      ? partitions.low - matched
      : Math.max(tested.low - partitions.high - matched, Math.ceil((tested.low - matched) / 2)),
  );
  if (!run.whole) return { figure: lowerBoundFigure(low) };
  if (high === 0) return { figure: exactFigure(0) };
  return {
    figure: estimatedFigure(Math.round((low + high) / 2), { low, high }),
    note: 'Filtered rows are derived from what the index reports, which includes rows that have since changed.',
  };
}

function rowsRead({ plan, matched, whole }: TracedRun, liveRows: Bounds, filtered: Figure): Figure {
  if (plan.index?.kind !== 'sai' || !plan.filtering) return figureOf(liveRows, whole);
  return filtered.value === null || matched === undefined
    ? lowerBoundFigure(liveRows.low)
    : { value: matched + filtered.value, exact: filtered.exact };
}

function figureOf({ low, high }: Bounds, whole: boolean): Figure {
  if (!whole) return lowerBoundFigure(low);
  return low === high ? exactFigure(low) : estimatedFigure(Math.round((low + high) / 2), { low, high });
}

/** Tracing slows reads enough to set off speculative retries, so a node that got only those is left out. */
function neededNodes({ pages }: CountedRun): Set<string> {
  const needed = new Set<string>();
  for (const { reads, speculations } of pages) {
    for (const node of new Set(reads.map((read) => read.node))) {
      if (
        reads.filter((read) => read.node === node).length >
        speculations.filter((retried) => retried === node).length
      )
        needed.add(node);
    }
  }
  return needed;
}

export function replicaShares(run: TracedRun, exchanges: readonly Exchange[]): ReplicaShare[] {
  const reads = run.pages.flatMap((page) => page.reads);
  return [...new Set(reads.map(({ node }) => node))].sort().map((address) => {
    function total(measure: (read: ReplicaRead) => number, whole: boolean): Figure {
      const count = reads.reduce((sum, read) => sum + (read.node === address ? measure(read) : 0), 0);
      return figureOf({ low: count, high: count }, whole);
    }
    // The coordinator sends itself no message, so there its own reads tell the time.
    const asked = exchanges.filter(({ replica }) => replica === address);
    const timed = asked.length > 0 ? asked : reads.filter(({ node }) => node === address);
    const times = timed.flatMap(({ elapsedMs }) => elapsedMs ?? []);
    const countsAfterFilter = run.plan.index?.kind === 'sai' && run.plan.filtering;
    return {
      address,
      rowsRead: total(({ liveRows }) => liveRows, run.whole && !countsAfterFilter),
      tombstones: total(({ tombstones }) => tombstones, run.whole),
      elapsedMs: times.length === 0 ? unknownFigure() : exactFigure(times.reduce((a, b) => Math.max(a, b))),
    };
  });
}
