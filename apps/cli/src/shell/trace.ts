import { setTimeout as sleep } from 'node:timers/promises';
import { decodeUuid, encodeBigint, NATIVE, timeuuidMicros } from '@cql-explain/values/internal';
import type { Connection } from '../connection/index.ts';
import { paletteFor } from '../terminal/colours.ts';
import { type CellStyle, cellText } from './output/cell-text.ts';
import { Table } from './output/table.ts';

const WAIT_MS = 10_000;
const POLL_MS = 100;
const NAMES = ['activity', 'timestamp', 'source', 'source_elapsed'];

/** What TRACING ON shows. Cassandra writes a trace in the background, so this waits for its end. */
export async function traceLines(
  connection: Connection,
  traceId: Buffer,
  style: CellStyle,
  signal: AbortSignal,
): Promise<string[]> {
  const id = decodeUuid(traceId);
  const read = async (columns: string, table: string): Promise<string[][]> => {
    const cql = `SELECT ${columns} FROM system_traces.${table} WHERE session_id = ${id}`;
    const result = await connection.execute(cql, { signal });
    return result.rows.map((row) =>
      result.columns.map(({ type }, at) => {
        const value = row[at] ?? null;
        // An event's id holds its time.
        return type.kind === 'timeuuid' && value
          ? cellText(NATIVE.timestamp, encodeBigint(timeuuidMicros(value) / 1000n), style)
          : cellText(type, value, style);
      }),
    );
  };

  const deadline = performance.now() + WAIT_MS;
  let ending: string[] | undefined;
  for (;;) {
    ending = (await read('coordinator, duration', 'sessions')).find(([, duration]) => duration !== 'null');
    if (ending || performance.now() > deadline) break;
    await sleep(POLL_MS);
  }
  const events = await read('activity, thread, event_id, source, source_elapsed', 'events');
  const rows = [
    ...events.map(([activity, thread, ...rest]) => [`${activity} [${thread}]`, ...rest]),
    ...(ending ? [['Request complete', '', ...ending]] : []),
  ];
  return [
    '',
    `Tracing session: ${id}${ending ? '' : ` (not complete after ${WAIT_MS / 1000} s)`}`,
    '',
    ...new Table(NAMES, paletteFor({})).lines(rows, true),
    '',
  ];
}
