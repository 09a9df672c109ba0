import { selectWork } from '@cql-explain/cost-model/internal';
import { print, type SelectStatement } from '@cql-explain/grammar';
import type { Bindings, BoundSelect, SelectPlan } from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import { exactFigure, lowerBoundFigure, unknownFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';
import { ERROR_CODE } from '../errors.ts';
import { stopFor } from '../sampling/prober.ts';
import type { SessionRequest } from '../session.ts';
import { fetchTrace, type Trace } from '../trace/fetch.ts';
import { exchangesOf } from '../trace/messages.ts';
import { readsOf } from '../trace/reads.ts';
import { fanOut } from './fan-out.ts';
import type { SelectFindings } from './findings.ts';
import { type Run, runPages } from './run.ts';
import { replicaShares, type TracedRun, tracedFigures } from './traced-figures.ts';

export interface Analysis {
  readonly findings: SelectFindings;
  /** The pass whose first page, or whose error, goes to the caller. */
  readonly run: Run;
}

/** Shares of TIMEOUT after which each pass asks for no more pages. The rest is for reading traces. */
const TIMED_SHARE = 0.6;
const TRACED_SHARE = 0.85;

/** Tracing slows a read several times over, so the statement is timed without it and then run again for its counts. */
export async function analyzeSelect(
  plan: SelectPlan,
  bound: BoundSelect,
  bindings: Bindings,
  context: ExplainContext,
): Promise<Analysis> {
  const { session, options, request, cql } = context;
  const started = performance.now();
  const end = started + options.timeoutMs;
  const statement: SessionRequest = {
    cql,
    values: bindings.values,
    consistency: request.consistency,
    serialConsistency: request.serialConsistency,
    pageSize: request.pageSize,
  };

  const timed = options.timing
    ? await runPages(session, statement, { lastPage: started + options.timeoutMs * TIMED_SHARE, end })
    : undefined;
  const counting = countingForm(plan, statement, timed !== undefined);
  const deadlines = { lastPage: started + options.timeoutMs * TRACED_SHARE, end };
  if (timed && !worthTracing(timed, deadlines.lastPage))
    return analysisOf(plan, bound, timed, undefined, [], context);
  const traced = await runPages(session, { ...counting.request, tracing: true }, deadlines, counting.column);
  const traces =
    traced.ending.kind === 'abandoned' ? [] : await fetchTraces(traced, plan, bound, end, context);
  return analysisOf(plan, bound, timed ?? traced, traced, traces, context);
}

/** A read that failed on tombstones is run again to count them. After any other failure the cluster is left alone. */
function worthTracing({ ending, elapsedMs, pages }: Run, lastPage: number): boolean {
  if (ending.kind === 'abandoned') return false;
  if (ending.kind === 'failed' && ending.error.code !== ERROR_CODE.readFailure) return false;
  return performance.now() + elapsedMs / Math.max(1, pages) < lastPage;
}

/** A filtered aggregate hides how many rows passed, so the pass whose rows nobody sees counts them. */
function countingForm(
  { statement, aggregate, filtering }: SelectPlan,
  request: SessionRequest,
  discarded: boolean,
): { request: SessionRequest; column?: number } {
  if (!aggregate) return { request };
  const { columns, json, span } = statement;
  const column =
    columns === '*' || json ? -1 : columns.findIndex(({ selector }) => selector.kind === 'count-rows');
  if (column !== -1) return { request, column };
  if (!filtering || !discarded || columns === '*') return { request };
  const counting: SelectStatement = {
    ...statement,
    json: false,
    columns: [...columns, { kind: 'result-column', span, selector: { kind: 'count-rows', span } }],
  };
  return { request: { ...request, cql: print(counting) }, column: columns.length };
}

async function fetchTraces(
  run: Run,
  plan: SelectPlan,
  bound: BoundSelect,
  end: number,
  context: ExplainContext,
): Promise<Trace[]> {
  const { session, cluster, settings } = context;
  const replicas = fanOut(plan, bound, context).replicasPerRead ?? 1;
  const waitUntil = Math.min(end, performance.now() + settings.traceWaitMs);
  const traces: Trace[] = [];
  for (const traceId of run.traceIds) {
    if (traces.length > 0 && performance.now() > end) break;
    traces.push(
      await fetchTrace(session, traceId, waitUntil, (events) => {
        const { accounted, reads, speculations } = readsOf(
          events,
          plan.table.name,
          cluster.coordinator.address,
        );
        // A vector search writes no summary.
        const saiReported =
          plan.index?.kind !== 'sai' ||
          plan.ordering?.kind === 'ann' ||
          reads.every(({ sai }) => sai !== undefined);
        // A last page may find that the one before it took the last row, and read nothing.
        const mayReadNothing =
          bound.empty || plan.table.virtual || (traces.length > 0 && reads.length === 0 && events.length > 0);
        return accounted && saiReported && (mayReadNothing || reads.length >= replicas + speculations.length);
      }),
    );
  }
  return traces;
}

function analysisOf(
  plan: SelectPlan,
  bound: BoundSelect,
  run: Run,
  traced: Run | undefined,
  traces: readonly Trace[],
  context: ExplainContext,
): Analysis {
  const { cluster, options, request } = context;
  const coordinator = cluster.coordinator.address;
  const tracesWhole =
    traced !== undefined &&
    traces.length === traced.traceIds.length &&
    traces.every(({ complete }) => complete);
  const tracedRun: TracedRun = {
    plan,
    bound,
    pages: traces.map(({ events }) => readsOf(events, plan.table.name, coordinator)),
    replicasPerRead: fanOut(plan, bound, context).replicasPerRead ?? 1,
    pageSize: bound.limit === undefined ? request.pageSize : undefined,
    walksRing: bound.partitions.kind === 'range',
    whole: tracesWhole && traced.ending.kind === 'finished',
    rows: traced?.rows ?? 0,
    matched: plan.aggregate ? traced?.counted : traced?.rows,
  };
  const { notes, ...counts } = tracedFigures(tracedRun);
  const exchanges = traces.flatMap(({ events }) => exchangesOf(events, coordinator));
  const finished = run.ending.kind === 'finished';
  const stop = run.ending.kind === 'failed' ? stopFor(run.ending.error) : undefined;
  function measured(value: number): Figure {
    return finished ? exactFigure(value) : run.pages === 0 ? unknownFigure() : lowerBoundFigure(value);
  }
  const abortedAt =
    stop?.kind === 'tombstones' && (stop.count ?? 0) > (counts.tombstones.value ?? 0)
      ? stop.count
      : undefined;
  const figures = {
    ...counts,
    ...(abortedAt !== undefined && { tombstones: lowerBoundFigure(abortedAt) }),
    rows: measured(run.rows),
    resultBytes: measured(run.bytes),
    pages: measured(run.pages),
    elapsedMs: !options.timing
      ? unknownFigure()
      : finished
        ? exactFigure(run.elapsedMs)
        : lowerBoundFigure(run.elapsedMs),
  };
  if (options.timing && finished) learn(tracedRun, run, figures.rowsRead, figures.tombstones, context);

  const fromTraces = 'the traces of a run, with each piece of data counted once';
  const findings: SelectFindings = {
    figures,
    complete: finished && traced?.ending.kind === 'finished',
    notes: [...endingNotes(run, traced, tracesWhole, options.timeoutMs), ...notes],
    sources: {
      rows: 'counted over all pages',
      ...(plan.filtering && { filteredRows: 'the rows read by the traces, less those that matched' }),
      tombstones: fromTraces,
      elapsedMs: 'the wait for all pages of an untraced run',
      replicas: 'the nodes that read in the traced run, speculative retries aside',
    },
    stop,
    shares: replicaShares(tracedRun, exchanges),
    exchanges,
    indexNames: [...new Set(tracedRun.pages.flatMap(({ indexNames }) => indexNames))],
  };
  return { findings, run };
}

function learn(
  { plan, bound, pages, replicasPerRead, whole }: TracedRun,
  run: Run,
  rowsRead: Figure,
  tombstones: Figure,
  { model, request }: ExplainContext,
): void {
  const read = whole ? rowsRead.value : plan.filtering || plan.aggregate ? null : run.rows;
  if (read === null || bound.empty || plan.ordering?.kind === 'ann' || plan.unknowns.length > 0) return;
  const commands = pages.reduce((sum, { reads }) => sum + reads.length, 0) / replicasPerRead;
  const volume = {
    rows: run.rows,
    rowsRead: read,
    bytes: run.bytes,
    tombstones: tombstones.value ?? 0,
    reads: Math.max(1, commands - (run.pages - 1)),
    partitions: undefined,
    pageSize: request.pageSize,
  };
  model.observe('analyze', {
    work: selectWork(plan, volume),
    replicas: replicasPerRead,
    elapsedMs: run.elapsedMs,
  });
}

function endingNotes(run: Run, traced: Run | undefined, tracesWhole: boolean, timeoutMs: number): string[] {
  const raise = `Raise the limit of ${timeoutMs} ms with the TIMEOUT option, and the client's own timeout with it.`;
  if (run.ending.kind === 'failed')
    return ['The statement failed, so the figures cover only what it did until then.'];
  if (run.ending.kind !== 'finished')
    return [`The time ran out before the last page, so the figures are lower bounds. ${raise}`];
  if (traced?.ending.kind === 'failed')
    return ['The second, traced run failed, so its counts are incomplete.'];
  if (traced?.ending.kind !== 'finished')
    return [`The time ran out in the second, traced run, so its counts are incomplete. ${raise}`];
  return tracesWhole
    ? []
    : ['Cassandra dropped or delayed part of the trace, so the counts taken from it are lower bounds.'];
}
