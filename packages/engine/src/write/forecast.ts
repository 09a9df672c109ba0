import {
  type BatchEffects,
  type Bindings,
  type BoundWrite,
  bindUnknownValues,
  bindWrite,
  conditionalRead,
  RefusalError,
  StatementError,
  type WritePlan,
  WriteRefusal,
  type WriteRequest,
  writeEffects,
} from '@cql-explain/planner/internal';
import type { ExplainContext } from '../context.ts';
import { effectsOnStoredData } from './stored-data.ts';

/** What a write will do, worked out before it is sent. */
export interface Forecast {
  readonly write: BoundWrite;
  readonly effects: BatchEffects;
  /** Whether stored rows were read for it. */
  readonly probed: boolean;
}

export function isRefusal(error: unknown): error is StatementError {
  return error instanceof WriteRefusal || error instanceof RefusalError;
}

/** Throws StatementError where Cassandra would. */
export async function forecastWrite(
  plan: WritePlan,
  bindings: Bindings | undefined,
  context: ExplainContext,
): Promise<Forecast> {
  const now = Date.now();
  const request: WriteRequest = {
    schema: context.cluster.schema,
    clock: bindings?.clock ?? { micros: () => BigInt(now) * 1000n },
    consistency: context.request.consistency,
    serialConsistency: context.request.serialConsistency ?? 'SERIAL',
    // The end of this millisecond, so that it follows whatever was written earlier in it.
    timestamp: context.request.timestamp ?? BigInt(now) * 1000n + 999n,
    nowInSeconds: Math.floor(now / 1000),
  };
  if (bindings || plan.variables.length === 0) {
    try {
      return await withValues(bindWrite(plan, bindings?.values ?? [], request), context);
    } catch (error) {
      // Only the cluster can run a user-defined function.
      const failedIn =
        error instanceof StatementError && error.code === 'function-failure' && error.subject?.keyspace;
      if (!failedIn || failedIn === 'system') throw error;
    }
  }
  return withoutStoredData(bindUnknownValues(plan, request));
}

async function withValues(write: BoundWrite, context: ExplainContext): Promise<Forecast> {
  if (write.conditional) conditionalRead(write);
  try {
    return { write, ...(await effectsOnStoredData(write, context)) };
  } catch (error) {
    // The stored list lacks an index. The cluster is the judge of that, and a condition may fail first.
    if (!(write.conditional || context.options.analyze) || !isRefusal(error)) throw error;
    return withoutStoredData(write);
  }
}

function withoutStoredData(write: BoundWrite): Forecast {
  return { write, effects: writeEffects(write, () => undefined), probed: false };
}
