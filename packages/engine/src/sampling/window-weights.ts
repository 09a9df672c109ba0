import type { SampledRow } from '@cql-explain/cost-model/internal';

export interface PlacedRow {
  readonly row: SampledRow;
  readonly position: number;
}

/** A part of the number line in which all of one partition's rows are known. `end` is not in it. */
export interface KnownRun {
  readonly start: number;
  readonly end: number;
  readonly rows: readonly PlacedRow[];
}

/** What one probe saw, by partition id. */
export interface Window {
  readonly start: number;
  readonly runs: ReadonlyMap<string, KnownRun>;
}

export interface Gap {
  readonly start: number;
  readonly end: number;
  /** A guess at the rows in it that no probe has seen, on the high side. */
  readonly suspectedRows: number;
}

/** One partition's runs in order, each ending no later than the next starts. */
function runsOf(windows: readonly Window[], id: string): KnownRun[] {
  return windows.flatMap(({ runs }, index) => {
    const run = runs.get(id);
    const next = windows[index + 1]?.start ?? Number.POSITIVE_INFINITY;
    if (run === undefined || run.end <= next) return run ?? [];
    return { start: run.start, end: next, rows: run.rows.filter(({ position }) => position < next) };
  });
}

/** Each run also stands for the half of each gap beside it, which is taken to be as dense. */
export function weightedRows(
  windows: readonly Window[],
  id: string,
  start: number,
  end: number,
): PlacedRow[] {
  const runs = runsOf(windows, id);
  return runs.flatMap((run, index) => {
    const [previous, next] = [runs[index - 1], runs[index + 1]];
    const from = previous ? (previous.end + run.start) / 2 : Math.min(start, run.start);
    const to = next ? (run.end + next.start) / 2 : Math.max(end, run.end);
    // A run of no length filled up on one value, which has at least that many rows.
    const weight = run.end > run.start ? (to - from) / (run.end - run.start) : 2;
    return run.rows.map(({ row, position }) => ({
      row: { values: row.values, weight, window: index },
      position,
    }));
  });
}

/** What lies between the windows and around them, over all partitions. */
export function gapsBetween(windows: readonly Window[], start: number, end: number): Gap[] {
  return [undefined, ...windows].flatMap((window, index) => {
    const next = windows[index];
    const runs = [...(window?.runs.values() ?? [])];
    const gap = { start: window ? Math.min(...runs.map((run) => run.end)) : start, end: next?.start ?? end };
    if (!(gap.end > gap.start)) return [];
    const before = runs.reduce((sum, run) => sum + densityNear(run, 'end'), 0);
    const after = [...(next?.runs.values() ?? [])].reduce((sum, run) => sum + densityNear(run, 'start'), 0);
    const floor = 0.5 / Math.max(...runs.map((run) => run.end - run.start), (end - start) / 1e6);
    return { ...gap, suspectedRows: (gap.end - gap.start) * Math.max(before, after, window ? floor : 0) };
  });
}

/** A run that began in a void and ended in a crowd is far denser at its end than on average. */
function densityNear({ start, end, rows }: KnownRun, side: 'start' | 'end'): number {
  const middle = rows.length >= 16 ? rows[rows.length >> 1]?.position : undefined;
  const half = middle === undefined ? 0 : side === 'end' ? end - middle : middle - start;
  if (half > 0) return rows.length / 2 / half;
  return end > start ? rows.length / (end - start) : 0;
}
