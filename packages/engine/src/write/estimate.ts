import {
  BATCH_LIMITS,
  type BoundStatement,
  NO_EFFECTS,
  type WriteEffects,
} from '@cql-explain/planner/internal';
import { estimatedFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';
import type { Forecast } from './forecast.ts';
import { effectNotes, forecastNotes, SIZE_SOURCE } from './notes.ts';
import { plannedReplicas } from './replicas.ts';
import type { Findings } from './report.ts';

/** Prepare, read, propose and commit. */
const PAXOS_ROUNDS = 4;

export function estimateTotal(forecast: Forecast, context: ExplainContext): Findings {
  const { write, effects } = forecast;
  const { bytes = 0, partitions = 0 } = effects.total;
  const findings = estimate(forecast, write.statements, effects.total, context);
  const notes = [...findings.notes, ...forecastNotes(forecast)];
  if (write.conditional)
    notes.push('The condition was not tested. The report shows what happens if it holds.');
  else if (write.batchType !== undefined && partitions > 1 && bytes > BATCH_LIMITS.failBytes) {
    notes.push(
      `Unless batch_size_fail_threshold is raised above its default of ${BATCH_LIMITS.failBytes} bytes, Cassandra refuses this batch.`,
    );
  }
  return { ...findings, notes };
}

/** One statement of a batch, as if it were sent alone. */
export function estimateStatement(forecast: Forecast, position: number, context: ExplainContext): Findings {
  const statements = forecast.write.statements.slice(position, position + 1);
  return estimate(forecast, statements, forecast.effects.statements[position] ?? NO_EFFECTS, context);
}

function estimate(
  { write }: Forecast,
  statements: readonly BoundStatement[],
  effects: WriteEffects,
  { model, cluster }: ExplainContext,
): Findings {
  const replicas = plannedReplicas(write, statements, cluster);
  const partitions = effects.partitions ?? statements.length;
  // The batch log is one more write before the batch, and each view is one after it.
  const logged = write.batchType === 'logged' && partitions > 1 && !write.conditional;
  const time = model.predict(
    {
      requests: 1,
      mutations: partitions * (1 + effects.views.length) + Number(logged),
      paxosRounds: write.conditional ? PAXOS_ROUNDS : 0,
      bytesWritten: effects.bytes ?? 0,
    },
    replicas.value ?? 1,
  );
  return {
    effects,
    elapsedMs: estimatedFigure(time.value, time),
    replicas,
    notes: effectNotes(effects),
    sources: {
      elapsedMs: 'the cost model',
      replicas: 'the token ring, without batch log and view replicas',
      mutationBytes: SIZE_SOURCE,
    },
  };
}
