import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { NumberLine } from './number-line.ts';
import { affordableRows, type PartitionSet, readStretch } from './partition-set.ts';
import type { Stretch } from './stretch.ts';
import type { TableReader } from './table-reader.ts';
import { type Gap, gapsBetween, type KnownRun, type Window } from './window-weights.ts';

export interface Spend {
  readonly probes: number;
  readonly rows: number;
}

/** A stretch on a number line that rises in the order of reading. Both ends are inside it. */
export interface Survey {
  readonly set: PartitionSet;
  readonly stretch: Stretch;
  readonly line: NumberLine;
  readonly start: number;
  readonly end: number;
}

const MAX_EVEN_WINDOWS = 16;
const MIN_ROWS_EACH = 3;

/**
 * Reads short runs of rows at points along a clustering column, in all of a set's partitions at once.
 * The first points are evenly spread; the rest go where most rows seem to be unseen.
 */
export async function surveyWindows(reader: TableReader, survey: Survey, spend: Spend): Promise<Window[]> {
  const floor = { probes: reader.probesLeft - spend.probes, rows: reader.rowsLeft - spend.rows };
  const span = survey.end - survey.start;
  const reach = await findReach(reader, survey, spend.rows / spend.probes);
  const even =
    2 **
    Math.floor(Math.log2(Math.max(1, Math.min(MAX_EVEN_WINDOWS, (reader.probesLeft - floor.probes) * 0.6))));
  const windows: Window[] = [];
  const tried = new Set<number>();

  for (let count = 0; reader.probesLeft > Math.max(0, floor.probes); count++) {
    const gaps = gapsBetween(windows, survey.start, survey.end).filter(({ start }) => !tried.has(start));
    const target = Math.max(0, reader.rowsLeft - floor.rows) / (reader.probesLeft - floor.probes);
    const aim =
      count < even ? evenAim(survey, count, even, reach, gaps) : closerAim(gaps, target, survey, reach);
    if (aim === undefined) {
      if (count < even) continue;
      break;
    }
    const members = survey.set.members.length;
    const rowsEach = Math.min(
      affordableRows(reader, survey.set),
      Math.max(
        MIN_ROWS_EACH,
        Math.ceil(reach < span ? Math.min(target, spend.rows / members / 3) : target / members),
      ),
    );
    if (rowsEach < 2 || target < 1) break;
    const window = await readWindow(reader, survey, aim, rowsEach);
    if (window === undefined) break;
    // On a coarse line, the middle of a small gap is a value that was already read.
    if (windows.some(({ start }) => start === window.start)) tried.add(aim.gap.start);
    else windows.push(window);
    windows.sort((a, b) => a.start - b.start);
  }
  return windows;
}

interface Aim {
  readonly start: number;
  readonly end: number;
  readonly gap: Pick<Gap, 'start'>;
}

/** Bit-reversed order keeps the points evenly spread if the budget ends early. */
function evenAim(
  { start, end }: Survey,
  count: number,
  points: number,
  reach: number,
  gaps: readonly Gap[],
): Aim | undefined {
  const slot = Number.parseInt([...(count + points).toString(2).slice(1)].reverse().join('') || '0', 2);
  const step = (end - start) / points;
  const at = start + step * slot + Math.max(0, step - Math.min(reach, step)) / 2;
  const gap = gaps.find((candidate) => candidate.start <= at && at < candidate.end);
  return gap && { start: at, end: Math.min(gap.end, at + reach), gap };
}

function closerAim(gaps: readonly Gap[], targetRows: number, survey: Survey, reach: number): Aim | undefined {
  const [gap] = gaps.toSorted((a, b) => b.suspectedRows - a.suspectedRows);
  if (gap === undefined) return undefined;
  const length = gap.end - gap.start;
  const share = Math.min(1, targetRows / gap.suspectedRows);
  const start = gap.start + (length * (1 - share)) / 2;
  return { start, end: reach < survey.end - survey.start ? start + length * share : gap.end, gap };
}

/** How long a window may be. With few partitions the limit on each is bound enough. */
async function findReach(reader: TableReader, survey: Survey, targetRows: number): Promise<number> {
  if (survey.set.members.length * 8 <= targetRows) return Number.POSITIVE_INFINITY;
  const span = survey.end - survey.start;
  let length = span / 2 ** 14;
  let density = 0;
  for (const at of [0.3, 0.6, 0.15, 0.45]) {
    const start = survey.start + span * at;
    const rowsEach = Math.min(MIN_ROWS_EACH, affordableRows(reader, survey.set));
    const window = await readWindow(reader, survey, { start, end: start + length, gap: { start } }, rowsEach);
    if (window === undefined) break;
    const runs = [...window.runs.values()];
    const seen = runs.reduce((sum, { rows }) => sum + rows.length, 0);
    density = runs.reduce(
      (sum, run) => sum + (run.end > run.start ? run.rows.length / (run.end - run.start) : 0),
      1 / length,
    );
    if (seen >= targetRows / 8) break;
    length *= 8;
  }
  return Math.min(span / MAX_EVEN_WINDOWS, targetRows / density);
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
