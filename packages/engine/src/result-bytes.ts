import type { SessionResult } from './session.ts';

/** The bytes of the values alone. */
export function resultBytes({ rows }: SessionResult): number {
  let bytes = 0;
  for (const row of rows) for (const value of row) bytes += value?.length ?? 0;
  return bytes;
}
