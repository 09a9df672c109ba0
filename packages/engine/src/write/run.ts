import type { ExplainContext } from '../context.ts';
import { ERROR_CODE, ExplainError, isClusterError } from '../errors.ts';
import type { ClusterError, SessionRequest, SessionResult } from '../session.ts';
import { fetchTrace, type TraceEvent } from '../trace/fetch.ts';
import { type Exchange, exchangesOf } from '../trace/messages.ts';

export interface WriteRun {
  readonly answer: { readonly result: SessionResult } | { readonly error: ClusterError };
  readonly elapsedMs: number;
  /** The nodes that the trace shows taking part. */
  readonly nodes: readonly string[];
  readonly traceComplete: boolean;
  readonly exchanges: readonly Exchange[];
}

export const OUTCOME_UNKNOWN =
  'The outcome is unknown: the write may have been applied, in whole or in part, or may still be. It was sent once and not retried.';

/** Errors that can come after replicas have taken the write. */
export function leavesOutcomeUnknown(error: ClusterError): boolean {
  const { writeTimeout, writeFailure, casWriteUnknown, server } = ERROR_CODE;
  return [writeTimeout, writeFailure, casWriteUnknown, server].some((code) => code === error.code);
}

/** The only place from which a write is sent. If it succeeds, its trace is complete only with `leastNodes` in it. */
export async function runWrite(
  context: ExplainContext,
  values: SessionRequest['values'],
  leastNodes: number,
): Promise<WriteRun> {
  const { session, cql, request, settings, cluster } = context;
  const { consistency, serialConsistency, timestamp } = request;
  const started = performance.now();
  const answer = await session
    .execute({ cql, values, consistency, serialConsistency, timestamp, tracing: true })
    .then(
      (result) => ({ result }),
      (error: unknown) => {
        if (isClusterError(error)) return { error };
        const cause = error instanceof Error ? error.message : String(error);
        throw new ExplainError(
          ERROR_CODE.server,
          `No answer came from the cluster (${cause}). ${OUTCOME_UNKNOWN}`,
          {
            cause: error,
          },
        );
      },
    );
  const elapsedMs = performance.now() - started;

  const { traceId } = 'result' in answer ? answer.result : answer.error;
  const deadline = performance.now() + settings.traceWaitMs;
  const isComplete = (seen: readonly TraceEvent[]): boolean =>
    everyRequestAnswered(seen) && ('error' in answer || nodesOf(seen).length >= leastNodes);
  // The write has happened. Losing its trace must not turn it into an error that a client would retry.
  const { events, complete } = await fetchTrace(session, traceId, deadline, isComplete).catch(() => ({
    events: [],
    complete: false,
  }));
  return {
    answer,
    elapsedMs,
    nodes: nodesOf(events),
    traceComplete: complete,
    exchanges: writeExchanges(events, cluster.coordinator.address),
  };
}

/** Reads are left out: those of a list or a condition go to the same replicas, and the rest are for logins. */
function writeExchanges(events: readonly TraceEvent[], sender: string): Exchange[] {
  return exchangesOf(events, sender).filter(({ verb }) => /MUTATION|PAXOS|BATCH_STORE/.test(verb));
}

/** A counter's leader and a view's base replica send writes of their own. */
function recipients(events: readonly TraceEvent[]): string[] {
  const senders = new Set(events.map(({ source }) => source));
  return [...senders].flatMap((sender) => writeExchanges(events, sender).map(({ replica }) => replica));
}

function writers(events: readonly TraceEvent[]): Set<string> {
  return new Set(
    events.filter(({ activity }) => /^Adding to .* memtable/.test(activity)).map(({ source }) => source),
  );
}

function everyRequestAnswered(events: readonly TraceEvent[]): boolean {
  const written = writers(events);
  return recipients(events).every((node) => written.has(node));
}

function nodesOf(events: readonly TraceEvent[]): string[] {
  return [...new Set([...writers(events), ...recipients(events)])].sort();
}
