import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { Sized } from './weights.ts';

export interface PlacedRow {
  readonly row: SampledRow;
  readonly position: number;
}

/** A part of the number line in which all of one partition's rows are known. `end` is not in it. */
export interface KnownRun {
  readonly start: number;
  readonly end: number;
  readonly rows: readonly PlacedRow[];
  /** The many rows whose value lies at `end`, where they were sized by themselves. */
  readonly group?: Sized | undefined;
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

const MAX_WEIGHT_FACTOR = 30;
const EDGE_ROWS = 10;
const ENOUGH_WINDOWS = 12;
const ENOUGH_PRECISION = 0.03;

/** One partition's runs in order, each ending no later than the next starts. */
function runsOf(windows: readonly Window[], id: string): KnownRun[] {
  return windows.flatMap(({ runs }, index) => {
    const run = runs.get(id);
    const next = windows[index + 1]?.start ?? Number.POSITIVE_INFINITY;
    if (run === undefined || run.end <= next) return run ?? [];
    return { ...run, end: next, rows: run.rows.filter(({ position }) => position < next) };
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
  const shares = runs.map((run, index) => {
    const [previous, next] = [runs[index - 1], runs[index + 1]];
    const from = previous ? (previous.end + run.start) / 2 : Math.min(start, run.start);
    const to = next ? (run.end + next.start) / 2 : Math.max(end, run.end);
    return run.end > run.start ? (to - from) / (run.end - run.start) : 2;
  });
  // A run that falls in a tight clump would otherwise spread that density over its whole gap.
  const most = MAX_WEIGHT_FACTOR * (shares.toSorted((a, b) => a - b)[Math.floor(shares.length * 0.7)] ?? 1);
  // Among a few runs no such one stands out, so none may be much denser than they are together.
  const alone = runs.length < ENOUGH_WINDOWS && windows.every((window) => window.runs.size === 1);
  const densest = alone ? runs.length * meanDensity(windows) : Number.POSITIVE_INFINITY;
  const groups = windows.flatMap(({ runs: byId }) => {
    const run = byId.get(id);
    return run?.group ? { position: run.end, rows: run.group.rows } : [];
  });
  const placed = runs.flatMap(({ start: from, end: to, rows }, index) => {
    const share = Math.min(most, shares[index] ?? 1);
    const weight = to > from ? 1 + (share - 1) * Math.min(1, (densest * (to - from)) / rows.length) : share;
    return rows
      .filter(({ position }) => groups.every((group) => group.position !== position))
      .map(({ row, position }) => ({ row: { values: row.values, weight, window: index }, position }));
  });
  if (groups.length === 0) return placed;
  const grouped = groups.flatMap(({ position, rows }) => rows.map((row) => ({ row, position })));
  return [...placed, ...grouped].sort((a, b) => a.position - b.position);
}

/** Whether some value has more rows than a window could hold, so that their number is unknown. */
export function fillsOnOneValue(windows: readonly Window[], id: string): boolean {
  return runsOf(windows, id).some(({ start, end, rows }) => end <= start && rows.length > 0);
}

/** What lies between the windows and around them, over all partitions. */
export function gapsBetween(windows: readonly Window[], start: number, end: number): Gap[] {
  const mean = windows.length === 0 ? 0 : meanDensity(windows);
  return [undefined, ...windows].flatMap((window, index) => {
    const next = windows[index];
    const runs = [...(window?.runs.values() ?? [])];
    const gap = { start: window ? Math.min(...runs.map((run) => run.end)) : start, end: next?.start ?? end };
    if (!(gap.end > gap.start)) return [];
    const beside = Math.max(densityOf(window, 'end'), densityOf(next, 'start'));
    return { ...gap, suspectedRows: (gap.end - gap.start) * (0.75 * beside + 0.25 * mean) };
  });
}

/** Rows for each unit of the line, over all partitions. One imagined row keeps it above zero. */
export function meanDensity(windows: readonly Window[]): number {
  const lengths = windows.map(({ start, runs }) =>
    Math.max(...[...runs.values()].map(({ end }) => end - start)),
  );
  const rows = windows.reduce((sum, window, index) => sum + densityOf(window) * (lengths[index] ?? 0), 1);
  return rows / lengths.reduce((sum, length) => sum + length, Number.MIN_VALUE);
}

/** Whether rows lie so evenly that more windows would hardly change their number. */
export function densitiesAgree(windows: readonly Window[]): boolean {
  if (windows.length < ENOUGH_WINDOWS) return false;
  const densities = windows.map((window) => densityOf(window));
  const mean = densities.reduce((sum, density) => sum + density, 0) / densities.length;
  const squares = densities.reduce((sum, density) => sum + (density / mean - 1) ** 2, 0);
  return Math.sqrt(squares) / densities.length < ENOUGH_PRECISION;
}

function densityOf(window: Window | undefined, side?: 'start' | 'end'): number {
  return [...(window?.runs.values() ?? [])].reduce((sum, run) => sum + densityNear(run, side), 0);
}

/** A run that began in a void and ended in a crowd is far denser at its end than on average. */
function densityNear({ start, end, rows }: KnownRun, side: 'start' | 'end' | undefined): number {
  const count = Math.max(EDGE_ROWS, rows.length >> 2);
  const inner =
    side && rows.length > 2 * count ? rows.at(side === 'start' ? count : -count)?.position : undefined;
  const length = inner === undefined ? 0 : side === 'start' ? inner - start : end - inner;
  if (length > 0) return count / length;
  return end > start ? rows.length / (end - start) : 0;
}
