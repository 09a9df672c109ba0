import {
  type BatchEffects,
  type Bindings,
  type BoundWrite,
  bindUnknownValues,
  bindWrite,
  conditionalRead,
  RefusalError,
  type Schema,
  StatementError,
  type WritePlan,
  WriteRefusal,
  type WriteRequest,
  writeEffects,
} from '@cql-explain/planner/internal';
import type { ExplainRequest } from '../api.ts';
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

/** Only the cluster can run a user-defined function. */
export function failsInUserFunction(error: unknown): boolean {
  const failedIn =
    error instanceof StatementError && error.code === 'function-failure' && error.subject?.keyspace;
  return Boolean(failedIn) && failedIn !== 'system';
}

export function writeRequest(
  schema: Schema,
  { consistency, serialConsistency = 'SERIAL', timestamp }: Omit<ExplainRequest, 'cql'>,
  bindings?: Bindings,
): WriteRequest {
  const now = Date.now();
  return {
    schema,
    clock: bindings?.clock ?? { micros: () => BigInt(now) * 1000n },
    consistency,
    serialConsistency,
    // The end of this millisecond, so that it follows whatever was written earlier in it.
    timestamp: timestamp ?? BigInt(now) * 1000n + 999n,
    nowInSeconds: Math.floor(now / 1000),
  };
}

/** Throws StatementError where Cassandra would. */
export async function forecastWrite(
  plan: WritePlan,
  bindings: Bindings | undefined,
  context: ExplainContext,
): Promise<Forecast> {
  const request = writeRequest(context.cluster.schema, context.request, bindings);
  if (bindings || plan.variables.length === 0) {
    try {
      return await withValues(bindWrite(plan, bindings?.values ?? [], request), context);
    } catch (error) {
      if (!failsInUserFunction(error)) throw error;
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
