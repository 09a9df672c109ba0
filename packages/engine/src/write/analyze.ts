import { NO_EFFECTS, type WriteEffects } from '@cql-explain/planner/internal';
import type { ReplicaShare } from '@cql-explain/report';
import { estimatedFigure, exactFigure, lowerBoundFigure, unknownFigure } from '@cql-explain/report/internal';
import { decodeBoolean } from '@cql-explain/values/internal';
import type { ExplainContext } from '../context.ts';
import type { Forecast } from './forecast.ts';
import { effectNotes, forecastNotes, SIZE_SOURCE } from './notes.ts';
import { plannedReplicas } from './replicas.ts';
import type { Findings } from './report.ts';
import { leavesOutcomeUnknown, OUTCOME_UNKNOWN, type WriteRun } from './run.ts';

export type Fate = 'written' | 'not-applied' | 'rejected' | 'unknown';

const FATE_NOTES: Readonly<Record<Fate, readonly string[]>> = {
  written: [],
  'not-applied': ['The condition did not hold, so nothing was written.'],
  rejected: ['The cluster rejected the write. The size is what it would have been.'],
  unknown: [`${OUTCOME_UNKNOWN} The report shows what it does if applied.`],
};

export function fateOf({ write }: Forecast, { answer }: WriteRun): Fate {
  if ('error' in answer) return leavesOutcomeUnknown(answer.error) ? 'unknown' : 'rejected';
  const applied = write.conditional ? answer.result.rows[0]?.[0] : undefined;
  return applied && !decodeBoolean(applied) ? 'not-applied' : 'written';
}

export function effectsAfter(fate: Fate, effects: WriteEffects): WriteEffects {
  if (fate === 'not-applied') return NO_EFFECTS;
  return fate === 'rejected' ? { ...effects, indexes: [], views: [], tombstones: [] } : effects;
}

function common(
  forecast: Forecast,
  run: WriteRun,
  forecastEffects: WriteEffects,
): Pick<Findings, 'effects' | 'applied' | 'complete'> {
  const fate = fateOf(forecast, run);
  const complete = 'result' in run.answer;
  return {
    effects: effectsAfter(fate, forecastEffects),
    applied: forecast.write.conditional && complete ? fate === 'written' : undefined,
    complete,
  };
}

export function measureTotal(forecast: Forecast, run: WriteRun): Findings {
  const fate = fateOf(forecast, run);
  const findings = common(forecast, run, forecast.effects.total);
  const { nodes, traceComplete } = run;
  const partial = nodes.length > 0 ? lowerBoundFigure(nodes.length) : unknownFigure();
  const notes = [
    ...FATE_NOTES[fate],
    ...effectNotes(findings.effects),
    ...(fate === 'written' || fate === 'unknown' ? forecastNotes(forecast) : []),
    'The write ran once, traced, so its time includes tracing.',
  ];
  if (forecast.write.batchType !== undefined) {
    notes.push(
      "A batch goes out whole. Each statement's time is not measured: it is the batch's, shared out by size.",
    );
  }
  if (!traceComplete) notes.push('The trace was incomplete, so more replicas may have taken part.');
  return {
    ...findings,
    elapsedMs: exactFigure(run.elapsedMs),
    replicas: traceComplete ? exactFigure(nodes.length) : partial,
    notes,
    shares: nodes.map((address) => shareOf(address, run)),
    sources: {
      elapsedMs: 'timed from request to answer, with tracing on',
      replicas: 'the trace, with batch log and view replicas',
      mutationBytes: SIZE_SOURCE,
    },
  };
}

function shareOf(address: string, { exchanges }: WriteRun): ReplicaShare {
  const times = exchanges.flatMap(({ replica, elapsedMs }) => (replica === address ? (elapsedMs ?? []) : []));
  const elapsedMs = times.length > 0 ? exactFigure(Math.max(...times)) : unknownFigure();
  return { address, rowsRead: unknownFigure(), tombstones: unknownFigure(), elapsedMs };
}

/** Nothing in a trace belongs to one statement of a batch, so its time and replicas are derived. */
export function measureStatements(
  forecast: Forecast,
  run: WriteRun,
  { cluster }: ExplainContext,
): (position: number) => Findings {
  const { write, effects } = forecast;
  const weights = effects.statements.map(({ bytes }) => Math.max(bytes ?? 1, 1));
  const totalWeight = weights.reduce((sum, weight) => sum + weight, 0);
  return (position) => {
    const findings = common(forecast, run, effects.statements[position] ?? NO_EFFECTS);
    return {
      ...findings,
      elapsedMs: estimatedFigure((run.elapsedMs * (weights[position] ?? 0)) / totalWeight),
      replicas: plannedReplicas(write, write.statements.slice(position, position + 1), cluster),
      notes: effectNotes(findings.effects),
      sources: {
        elapsedMs: "derived: the batch's time, shared out by size",
        replicas: 'derived: the token ring',
        mutationBytes: SIZE_SOURCE,
      },
    };
  };
}
