import type { Table } from '@cql-explain/planner/internal';
import {
  encodeInet,
  encodeInt,
  encodeText,
  encodeTimestamp,
  packEntries,
} from '@cql-explain/values/internal';
import { STORAGE_PORT } from '../cluster/node.ts';
import type { ComputedRow } from '../contracts/index.ts';
import type { TableStore } from '../storage/table-store.ts';
import type { Trace } from '../tracing/trace.ts';
import { computedRow, storeOf } from './computed-row.ts';

const MAX_INT = 2 ** 31 - 1;

/** A long trace is read in many pages, so its rows are kept for as long as memory allows. */
const eventStores = new WeakMap<Trace, WeakRef<TableStore>>();

/** `system_traces.sessions` or `system_traces.events`, holding these traces. */
export function traceStore(table: Table, traces: readonly Trace[]): TableStore {
  if (table.name === 'sessions') return storeOf(table, traces.map(sessionRow));
  const [only] = traces.length === 1 ? traces : [];
  const kept = only && eventStores.get(only)?.deref();
  if (kept) return kept;
  const rows = traces.flatMap(eventRows);
  const store = storeOf(table, rows);
  if (only?.events.length === rows.length) eventStores.set(only, new WeakRef(store));
  return store;
}

/** The session has no duration until its reply is due. */
function sessionRow(trace: Trace): ComputedRow {
  const { header, duration } = trace;
  const parameters = [...header.parameters].map(
    ([name, value]) => [encodeText(name), encodeText(value)] as const,
  );
  return computedRow({
    session_id: trace.id,
    client: encodeInet('127.0.0.1'),
    command: encodeText('QUERY'),
    coordinator: encodeInet(header.coordinator.address),
    coordinator_port: encodeInt(STORAGE_PORT),
    duration:
      duration !== undefined && duration <= trace.age() ? encodeInt(Math.min(duration, MAX_INT)) : null,
    parameters: packEntries(parameters.sort(([a], [b]) => a.compare(b))),
    request: encodeText(header.request),
    started_at: encodeTimestamp(Number(header.startedAtMicros / 1000n)),
  });
}

/** A slow node's events appear only once it has got to them. */
function eventRows(trace: Trace): ComputedRow[] {
  const age = trace.age();
  return trace.events.flatMap((event, sequence) =>
    event.at > age
      ? []
      : computedRow({
          session_id: trace.id,
          event_id: trace.eventId(event, sequence),
          activity: encodeText(event.activity),
          source: encodeInet(event.node.address),
          source_elapsed: encodeInt(Math.min(event.elapsed, MAX_INT)),
          source_port: encodeInt(STORAGE_PORT),
          thread: encodeText(event.thread),
        }),
  );
}
