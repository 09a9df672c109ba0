import {
  encodeInet,
  encodeInt,
  encodeText,
  encodeTimestamp,
  packEntries,
} from '@cql-explain/values/internal';
import { STORAGE_PORT } from '../cluster/node.ts';
import type { ComputedRow } from '../contracts/index.ts';
import type { Trace } from '../tracing/trace.ts';
import { computedRow } from './computed-row.ts';

const MAX_INT = 2 ** 31 - 1;

/** The session has no duration until its reply is due. */
export function sessionRow(trace: Trace): ComputedRow {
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
export function eventRows(trace: Trace): ComputedRow[] {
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
