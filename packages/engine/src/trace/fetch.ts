import { setTimeout as sleep } from 'node:timers/promises';
import { decodeInet, timeuuidMicros } from '@cql-explain/values/internal';
import { type RowRecord, readRecords, recordsOf, textOf } from '../cluster/records.ts';
import { isClusterError } from '../errors.ts';
import type { Session } from '../session.ts';

export interface TraceEvent {
  /** The address of the node that wrote it. */
  readonly source: string;
  readonly thread: string;
  readonly activity: string;
  /** By the source's clock. It comes from the event's id, because `source_elapsed` can restart. */
  readonly atMicros: number;
}

export interface Trace {
  readonly events: readonly TraceEvent[];
  /** False when events were dropped, or had not arrived by the deadline. */
  readonly complete: boolean;
}

const EVENTS_PER_PAGE = 5000;
const MAX_EVENTS = 100_000;
const FIRST_PAUSE_MS = 4;
/** A trace that has not grown for this long has lost the events that it still lacks. */
const QUIET_MS = 500;

/**
 * Cassandra writes a trace in the background and drops events under load, so this polls until
 * `isComplete` holds, the trace stops growing, or `deadline` (by `performance.now`) passes.
 * A trace that cannot be read is empty and incomplete.
 */
export async function fetchTrace(
  session: Session,
  traceId: Buffer | undefined,
  deadline: number,
  isComplete: (events: readonly TraceEvent[]) => boolean,
): Promise<Trace> {
  let events: TraceEvent[] = [];
  if (traceId === undefined) return { events, complete: false };
  try {
    let grewAt = performance.now();
    for (let pause = FIRST_PAUSE_MS; ; pause *= 2) {
      const ended = await hasEnded(session, traceId);
      const latest = await readEvents(session, traceId);
      if (latest.length > events.length) [events, grewAt] = [latest, performance.now()];
      if (events.length >= MAX_EVENTS) break;
      if (ended && isComplete(events)) return { events, complete: true };
      const now = performance.now();
      if (now >= deadline || (events.length > 0 && now - grewAt > QUIET_MS)) break;
      await sleep(Math.min(pause, QUIET_MS / 2, deadline - now));
    }
  } catch (error) {
    if (!isClusterError(error)) throw error;
  }
  return { events, complete: false };
}

async function hasEnded(session: Session, traceId: Buffer): Promise<boolean> {
  const [row] = await readRecords(
    session,
    'SELECT duration FROM system_traces.sessions WHERE session_id = ?',
    [traceId],
  );
  return Boolean(row?.get('duration'));
}

async function readEvents(session: Session, traceId: Buffer): Promise<TraceEvent[]> {
  const events: TraceEvent[] = [];
  let pagingState: Buffer | undefined;
  do {
    const page = await session.execute({
      cql: 'SELECT event_id, source, thread, activity FROM system_traces.events WHERE session_id = ?',
      values: [traceId],
      consistency: 'ONE',
      pageSize: EVENTS_PER_PAGE,
      pagingState,
    });
    events.push(...recordsOf(page).map(eventOf));
    pagingState = page.pagingState;
  } while (pagingState !== undefined && events.length < MAX_EVENTS);
  return events;
}

function eventOf(record: RowRecord): TraceEvent {
  const id = record.get('event_id');
  const source = record.get('source');
  return {
    source: source ? decodeInet(source) : 'unknown',
    thread: textOf(record, 'thread') ?? '',
    activity: textOf(record, 'activity') ?? '',
    atMicros: id ? Number(timeuuidMicros(id)) : 0,
  };
}
