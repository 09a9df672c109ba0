import type { Entry, PlacedFinding } from '../result.ts';

export interface Occurrence {
  readonly entry: Entry;
  readonly finding: PlacedFinding;
}

/** The same finding on statements that differ only in their values. */
export type Repeats = readonly [Occurrence, ...Occurrence[]];

/** How many of them are shown before the rest are only counted. */
export const SHOWN_REPEATS = 5;

/** In the order in which each first appears. */
export function groupRepeats(entries: readonly Entry[]): Repeats[] {
  const groups = new Map<string, [Occurrence, ...Occurrence[]]>();
  for (const entry of entries) {
    for (const finding of entry.findings) {
      const { code, severity, message } = finding;
      // The figures in advice vary with the values.
      const gist = entry.shape === '' || code === 'bad-ignore' ? message : message.replace(/\b\d+/g, '');
      const key = [code, severity, entry.shape, gist].join('\n');
      const group = groups.get(key);
      if (group) group.push({ entry, finding });
      else groups.set(key, [{ entry, finding }]);
    }
  }
  return [...groups.values()];
}
