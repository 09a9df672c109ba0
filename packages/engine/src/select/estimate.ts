import {
  countSelect,
  type Estimate,
  mapEstimate,
  pagesOf,
  type SelectCounts,
  selectWork,
} from '@cql-explain/cost-model/internal';
import { quoteName } from '@cql-explain/grammar';
import type { BoundSelect, SelectPlan } from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import {
  estimatedFigure,
  exactFigure,
  lowerBoundFigure,
  roughly,
  unknownFigure,
} from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';
import { type TakenSample, takeSample } from '../sampling/take-sample.ts';
import { expectedReplicas, type FanOut, fanOut, readsMade } from './fan-out.ts';
import { figuresByPlan, type SelectFindings, unmeasured } from './findings.ts';
import { stopNote } from './stop-notes.ts';

/** What the plan and the ring tell without reading the table. */
export function withoutSampling(
  plan: SelectPlan,
  bound: BoundSelect | undefined,
  context: ExplainContext,
  notes?: readonly string[],
): SelectFindings {
  return unmeasured(
    { ...figuresByPlan(plan), replicas: expectedReplicas(plan, fanOut(plan, bound, context), 1) },
    notes,
  );
}

export async function estimateSelect(
  plan: SelectPlan,
  bound: BoundSelect,
  context: ExplainContext,
): Promise<SelectFindings> {
  const fan = fanOut(plan, bound, context);
  if (bound.empty) return emptyRead(plan, context);
  const obstacle = obstacleToSampling(plan, bound, context);
  if (obstacle !== undefined) return withoutSampling(plan, bound, context, [obstacle]);

  const taken = await takeSample(
    plan,
    bound,
    context.options.assume.length === 0 && plan.ordering?.kind !== 'ann',
    context,
  );
  const { sample, stop } = taken;
  const notes = samplingNotes(taken);
  const seenTombstones = stop?.kind === 'tombstones' ? stop.count : undefined;
  if (sample.coverage === 0) {
    const blind = withoutSampling(plan, bound, context, notes);
    const tombstones = seenTombstones === undefined ? unknownFigure() : lowerBoundFigure(seenTombstones);
    return { ...blind, figures: { ...blind.figures, tombstones }, complete: false, stop };
  }

  const counts = countSelect(plan, bound, sample);
  const tombstones = atLeast(counts.tombstones, seenTombstones);
  const source = sampleSource(taken);
  return {
    figures: {
      rows: countFigure(counts.rows),
      rowsRead: countFigure(counts.rowsRead),
      filteredRows: countFigure(counts.filteredRows),
      tombstones: tombstones ? countFigure(tombstones) : unknownFigure(),
      // The time of an ANN search or of passing deleted partitions does not follow from the rows.
      elapsedMs:
        plan.ordering?.kind === 'ann' || stop?.kind === 'slow'
          ? unknownFigure()
          : timeFigure(plan, counts, tombstones, fan, context),
      replicas: expectedReplicas(plan, fan, counts.shareRead),
      resultBytes: countFigure(mapEstimate(counts.rows, (rows) => rows * counts.bytesPerRow)),
      pages: countFigure(
        mapEstimate(counts.rows, (rows) => pagesOf({ rows, pageSize: context.request.pageSize })),
      ),
      ...figuresByPlan(plan),
    },
    complete: stop === undefined,
    notes: [
      ...notes,
      ...(plan.ordering?.kind === 'ann' ? ['The time of a vector search is not estimated.'] : []),
      ...(tombstones === undefined ? ['Tombstones are unknown, because no trace of a probe told them.'] : []),
    ],
    sources: {
      rows: source,
      ...(plan.filtering && { filteredRows: 'the filters, applied to the sampled rows' }),
      ...(tombstones && { tombstones: "the probes' traces, scaled to the rows read" }),
      elapsedMs: 'the time model, fitted to probes and to earlier runs of EXPLAIN ANALYZE',
      replicas: 'the token ring and the consistency level',
    },
    stop,
    sample,
    counts,
  };
}

function emptyRead(plan: SelectPlan, { model }: ExplainContext): SelectFindings {
  const none = exactFigure(0);
  const time = model.predict({ requests: 1 }, 1);
  const figures = {
    rows: none,
    rowsRead: none,
    filteredRows: none,
    tombstones: none,
    replicas: none,
    pages: exactFigure(1),
  };
  return unmeasured({ ...figures, elapsedMs: estimatedFigure(time.value, time), ...figuresByPlan(plan) }, [
    'The conditions can select no row, so Cassandra reads nothing.',
  ]);
}

function obstacleToSampling(
  plan: SelectPlan,
  bound: BoundSelect,
  { unmasked }: ExplainContext,
): string | undefined {
  const { table, unknowns } = plan;
  if (table.virtual) return 'A virtual table is computed when it is read, and cannot be sampled.';
  if (unknowns.some(({ kind }) => kind === 'custom-index'))
    return 'Rows, tombstones and time are unknown, because what a custom index reads cannot be bounded.';
  if (unknowns.some(({ kind }) => kind === 'partitioner') && bound.partitions.kind === 'range') {
    return 'Rows, tombstones and time are unknown, because only the tokens of Murmur3Partitioner can be sampled.';
  }
  const needed = [
    ...table.partitionKey,
    ...table.clustering,
    ...[...bound.indexPredicates, ...bound.filters].map(({ column }) => column),
  ];
  const masked = unmasked ? undefined : needed.find(({ mask }) => mask !== undefined);
  return (
    masked &&
    `Rows, tombstones and time are unknown, because sampling needs the values of ${quoteName(masked.name)}, which are masked for this role.`
  );
}

function samplingNotes({ stop, rationed, reused, takenAt }: TakenSample): string[] {
  const seconds = Math.max(1, Math.round((performance.now() - takenAt) / 1000));
  return [
    ...(stop ? [stopNote(stop)] : []),
    ...(rationed
      ? ['The sampling budget that all callers share was running low, so the ranges are wider than usual.']
      : []),
    ...(reused ? [`The sample was taken within the last ${seconds} s, for an earlier EXPLAIN.`] : []),
  ];
}

function sampleSource({ sample: { partitions, coverage } }: TakenSample): string {
  const rows = partitions.reduce((sum, partition) => sum + partition.rows.length, 0);
  const share = coverage === 1 ? 'all' : `${roughly(coverage * 100)}%`;
  const sized = partitions.some(({ extent }) => extent === 'estimated')
    ? ', the large ones sized by the spacing of their keys'
    : '';
  return `${rows} sampled rows from ${share} of the selected partitions${sized}`;
}

function timeFigure(
  plan: SelectPlan,
  counts: SelectCounts,
  tombstones: Estimate | undefined,
  fan: FanOut,
  { model, request }: ExplainContext,
): Figure {
  function timeAt(end: keyof Estimate): Estimate {
    const rows = counts.rows[end];
    const volume = {
      rows,
      rowsRead: counts.rowsRead[end],
      bytes: rows * counts.bytesPerRow,
      tombstones: tombstones?.value ?? 0,
      reads: readsMade(fan, counts.shareRead),
      partitions: counts.partitionsRead,
      pageSize: request.pageSize,
    };
    return model.predict(selectWork(plan, volume), fan.replicasPerRead ?? 1);
  }
  const { value, low, high } = timeAt('value');
  if (!Number.isFinite(counts.rowsRead.high)) return { value, exact: false, low };
  // The model and the counts err independently.
  return estimatedFigure(value, {
    low: value / Math.exp(Math.hypot(Math.log(value / low), Math.log(value / timeAt('low').value))),
    high: value * Math.exp(Math.hypot(Math.log(high / value), Math.log(timeAt('high').value / value))),
  });
}

function atLeast(estimate: Estimate | undefined, floor: number | undefined): Estimate | undefined {
  if (floor === undefined) return estimate;
  return estimate
    ? mapEstimate(estimate, (count) => Math.max(count, floor))
    : { value: floor, low: floor, high: Number.POSITIVE_INFINITY };
}

/** Even a count of every row is an estimate: it came from one replica, a moment before. */
function countFigure({ value, low, high }: Estimate): Figure {
  if (!Number.isFinite(high))
    return { value: Math.round(value), exact: false, low: Math.min(Math.round(value), Math.round(low)) };
  return estimatedFigure(Math.round(value), { low: Math.floor(low + 1e-6), high: Math.ceil(high - 1e-6) });
}
