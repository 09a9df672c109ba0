import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { NumberLine } from './number-line.ts';
import { affordableRows, type PartitionSet, readStretch } from './partition-set.ts';
import type { Portion } from './portion.ts';
import type { Stretch } from './stretch.ts';
import type { TableReader } from './table-reader.ts';
import { GOLDEN_RATIO, type Sized } from './weights.ts';
import {
  densitiesAgree,
  type Gap,
  gapsBetween,
  type KnownRun,
  meanDensity,
  type Window,
} from './window-weights.ts';

/** A stretch on a number line that rises in the order of reading. Both ends are inside it. */
export interface Survey {
  readonly set: PartitionSet;
  readonly stretch: Stretch;
  readonly line: NumberLine;
  readonly start: number;
  readonly end: number;
  /** The most rows that any member would have here at the pace of its first ones. */
  readonly expectedRows: number;
  /** A value that is known to have many rows, which is looked at early. */
  readonly crowded?: number | undefined;
  /** For one partition: sizes the rows of a value that fills a whole window, if the budget allows. */
  readonly sizeGroup?: (value: Buffer, rows: readonly SampledRow[]) => Promise<Sized | undefined> | undefined;
}

interface Aim {
  readonly start: number;
  readonly end: number;
}

/**
 * The share of probes that are evenly spread. Going after dense places corrects only the guesses that
 * were too high, which drags the total down, and the more so the shorter and noisier the runs are.
 */
const EVEN_SHARE = { onePartition: 0.25, several: 0.88 };
/** What seems to fit this share of the budget is read whole. The rest is for the case that it does not. */
const WHOLE_READ_SHARE = 0.7;
/** Rounding on the line leaves slivers between windows that hold nothing. */
const NO_ROWS = 0.001;

/**
 * Reads short runs of rows at points along a clustering column, in all of a set's partitions at once.
 * The first points are evenly spread; the rest go where most rows seem to be unseen.
 */
export async function surveyWindows(reader: TableReader, survey: Survey, spend: Portion): Promise<Window[]> {
  const members = survey.set.members.length;
  const even = Math.ceil(spend.probes * (members === 1 ? EVEN_SHARE.onePartition : EVEN_SHARE.several));
  const windows: Window[] = [];
  const exhausted = new Set<number>();
  let pilot: Window | undefined;

  const toReadAll = Math.ceil(survey.expectedRows * 1.25 + 8);
  if (
    toReadAll * members <= spend.rows * WHOLE_READ_SHARE &&
    toReadAll <= affordableRows(reader, survey.set)
  ) {
    const window = await readWindow(reader, survey, survey, toReadAll);
    if (window) windows.push(await withSizedGroup(reader, survey, window, []));
    if (gapsBetween(windows, survey.start, survey.end).length === 0) return windows;
  }

  for (let count = 0; spend.probes > 0 && spend.rows > 0; count++) {
    if (spend.sizeOnly && densitiesAgree(windows)) break;
    const target = spend.rows / spend.probes;
    const gaps = gapsBetween(windows, survey.start, survey.end).filter(({ start }) => !exhausted.has(start));
    const known = members === 1 ? [survey.start, survey.crowded][count] : undefined;
    const at = known ?? survey.start + (survey.end - survey.start) * (((count + 0.5) * GOLDEN_RATIO) % 1);
    const gap =
      count < even
        ? gaps.find(({ start, end }) => start <= at && at < end)
        : gaps.toSorted((a, b) => b.suspectedRows - a.suspectedRows)[0];
    if (gap === undefined || (count >= even && gap.suspectedRows < NO_ROWS)) {
      if (count < even) continue;
      break;
    }
    const aim =
      count < even
        ? { start: at, end: at + reach(survey, pilot && windows.length === 0 ? [pilot] : windows, target) }
        : middleOf(gap, target);
    const rowsEach = Math.min(
      affordableRows(reader, survey.set),
      Math.ceil(members === 1 ? target : Math.max(4, Math.min(target, spend.rows / members / 1.5))),
    );
    if (rowsEach < 2) break;

    // One partition's limit bounds its window, which so passes any void at no cost.
    const window = await readWindow(
      reader,
      survey,
      { ...aim, end: members === 1 ? gap.end : Math.min(gap.end, aim.end) },
      rowsEach,
    );
    if (window === undefined) break;
    // The first window is only a guess at the length. One that was far too short would be a poor witness.
    if (members > 1 && count === 0 && !pilot && reach(survey, [window], target) > 4 * (aim.end - aim.start)) {
      pilot = window;
      count--;
      continue;
    }
    // On a coarse line, the middle of a small gap is a value that was already read.
    if (windows.some(({ start }) => start === window.start)) exhausted.add(gap.start);
    else windows.push(await withSizedGroup(reader, survey, window, windows));
    windows.sort((a, b) => a.start - b.start);
  }
  return windows;
}

async function withSizedGroup(
  reader: TableReader,
  { stretch, sizeGroup }: Survey,
  window: Window,
  others: readonly Window[],
): Promise<Window> {
  const [[id, run] = []] = window.runs;
  const [first] = run?.rows ?? [];
  if (!sizeGroup || id === undefined || !run || !first || first.position < run.end) return window;
  const value = reader.clusteringValue(first.row, stretch.prefix.length);
  const known = others.some(({ runs }) => runs.get(id)?.group && runs.get(id)?.end === run.end);
  const group =
    value && !known
      ? await sizeGroup(
          value,
          run.rows.map(({ row }) => row),
        )
      : undefined;
  return group || known ? { ...window, runs: new Map([[id, { ...run, rows: [], group }]]) } : window;
}

/** How long a window must be to hold about this many rows, judged by the windows so far. */
function reach({ start, end }: Survey, windows: readonly Window[], rows: number): number {
  return windows.length === 0
    ? (end - start) / 4096
    : Math.min(rows / meanDensity(windows), (end - start) / 16);
}

function middleOf({ start, end, suspectedRows }: Gap, rows: number): Aim {
  const margin = ((end - start) * Math.max(0, 1 - rows / suspectedRows)) / 2;
  return { start: start + margin, end: end - margin };
}

async function readWindow(
  reader: TableReader,
  survey: Survey,
  aim: Aim,
  rowsEach: number,
): Promise<Window | undefined> {
  const { set, stretch, line } = survey;
  const from = line.valueAt(aim.start);
  const start = line.position(from);
  // On a coarse line both ends can round to one value, and the window must still hold it.
  const to = [aim.end, start + 1]
    .filter((at) => at < survey.end)
    .map((at) => line.valueAt(at))
    .find((value) => line.position(value) > start);
  const bounded = to !== undefined && aim.end < survey.end;
  const end = bounded ? line.position(to) : survey.end;
  const narrowed = {
    ...stretch,
    from: { value: from, inclusive: true },
    to: bounded ? { value: to, inclusive: false } : stretch.to,
  };
  const found = await readStretch(reader, set, narrowed, rowsEach, { part: 'interior' });
  if (found === undefined) return undefined;

  function runOf(rows: readonly SampledRow[]): KnownRun {
    const placed = rows.flatMap((row) => {
      const value = reader.clusteringValue(row, stretch.prefix.length);
      return value ? { row, position: line.position(value) } : [];
    });
    const last = placed.at(-1)?.position;
    if (rows.length < rowsEach || last === undefined) return { start, end, rows: placed };
    // More rows may share the last value, so the run ends before it.
    const before = placed.filter(({ position }) => position < last);
    return { start, end: last, rows: before.length > 0 ? before : placed };
  }
  return { start, runs: new Map(set.members.map(({ id }) => [id, runOf(found.get(id) ?? [])])) };
}
