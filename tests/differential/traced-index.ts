import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from './connection.ts';

/** The sorted names of the indexes that a trace says were scanned; the empty text for none. */
export async function tracedIndex(connection: Connection, traceId: Buffer): Promise<string> {
  const read = (cql: string): ReturnType<Connection['rows']> => connection.rows({ cql, values: [traceId] });
  for (let attempt = 0; attempt < 100; attempt++) {
    // The session's duration is written after the event that names the index.
    const [session] = await read('SELECT duration FROM system_traces.sessions WHERE session_id = ?');
    if (session?.[0]) {
      const events = await read('SELECT activity FROM system_traces.events WHERE session_id = ?');
      const names =
        /Scanning with (\S+)\.$/m.exec(events.map(([activity]) => activity).join('\n'))?.[1] ?? '';
      return names.split(',').sort().join(',');
    }
    await sleep(100);
  }
  throw new Error(`The trace ${traceId.toString('hex')} was not complete after 10 seconds`);
}
