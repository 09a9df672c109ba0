import { once } from 'node:events';
import type { Writable } from 'node:stream';

/** Waits for a slow reader, so that a large result is never held in memory. */
export async function writeLines(stream: Writable, lines: readonly string[]): Promise<void> {
  if (lines.length > 0 && !stream.write(`${lines.join('\n')}\n`)) await once(stream, 'drain');
}
