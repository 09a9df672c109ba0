import type { SampledRow } from '@cql-explain/cost-model/internal';
import { compareValues } from '@cql-explain/values/internal';
import { keyGroups } from './clauses.ts';
import { evenedOut, type NumberLine, numberLine, oriented } from './number-line.ts';
import {
  affordableRows,
  namedSet,
  type PartitionSet,
  type RowsByPartition,
  readStretch,
} from './partition-set.ts';
import type { Portion } from './portion.ts';
import { ascends, backwards, type Stretch } from './stretch.ts';
import type { TableReader } from './table-reader.ts';
import { commonDoubt, GUESS_DOUBT, type Sized } from './weights.ts';
import { fillsOnOneValue, weightedRows } from './window-weights.ts';
import { type Survey, surveyWindows } from './windows.ts';

/** Partitions whose first rows in a stretch are known, and that have more. */
export interface OpenPartitions {
  readonly set: PartitionSet;
  readonly stretch: Stretch;
  readonly heads: RowsByPartition;
  readonly sizeGroup?: Survey['sizeGroup'];
}

const TAILS_PER_PROBE = 24;

/**
 * Weighted rows that stand for each member's whole stretch. Undefined where the column has no
 * number line, or the budget ran out first.
 */
export async function sampleByWindows(
  reader: TableReader,
  open: OpenPartitions,
  spend: Portion,
): Promise<Map<string, Sized> | undefined> {
  const { set, stretch, heads } = open;
  const column = reader.table.clustering[stretch.prefix.length];
  const tails = column && (await findTails(reader, open, spend));
  if (!column || !tails) return undefined;

  const headValues = [...heads.values()].map((rows) => valuesOf(reader, stretch, rows));
  const ordered = inReadingOrder(reader, stretch, [
    ...headValues.flatMap((values) => values.at(-1) ?? []),
    ...tails,
  ]);
  const [first, last] = [ordered[0], ordered.at(-1)];
  const line = numberLine(column.type, [...headValues.flat(), ...tails]);
  if (!first || !last || !line) return undefined;

  const evened = evenedOut(line, headValues.flat(), tails);
  const rising = oriented(evened, ascends(reader.table, stretch));
  const survey = {
    set,
    stretch: { ...stretch, to: { value: last, inclusive: true } },
    line: rising,
    sizeGroup: open.sizeGroup,
    crowded:
      tails.length > 8 && tails.every((value) => value.equals(last)) ? rising.position(last) : undefined,
    start: rising.position(first),
    end: endAfter(rising, first, last),
  };
  const expected = headValues.map((values) => {
    const [from, to] = [values[0], values.at(-1)].map((value) => (value ? rising.position(value) : 0));
    return (values.length * (survey.end - survey.start)) / ((to ?? 0) - (from ?? 0));
  });
  const windows = await surveyWindows(reader, { ...survey, expectedRows: Math.max(...expected) }, spend);
  if (windows.length === 0) return undefined;

  return new Map(
    set.members.map(({ id }) => {
      const head = heads.get(id) ?? [];
      const positions = valuesOf(reader, stretch, head).map((value) => rising.position(value));
      // The head may hold only some rows of its last value, so the windows answer for that value.
      const edge = positions.at(-1) ?? survey.start;
      const later = weightedRows(windows, id, survey.start, survey.end).filter(
        ({ position }) => position >= edge,
      );
      const covered = later[0]?.position === edge;
      const known = head.filter((_, index) => !covered || positions[index] !== edge);
      const rows = [...known, ...later.map(({ row }) => row)];
      const groups = windows.flatMap(({ runs }) => runs.get(id)?.group ?? []);
      const others = { rows, doubt: fillsOnOneValue(windows, id) ? GUESS_DOUBT : 0 };
      return [id, { rows, doubt: Math.max(others.doubt, commonDoubt([others, ...groups])) }];
    }),
  );
}

/** The last value takes up room too: a whole step on a line of integers, next to none on others. */
function endAfter(line: NumberLine, first: Buffer, last: Buffer): number {
  const [start, end] = [line.position(first), line.position(last)];
  return end + (Number.isInteger(end - start) ? 1 : (end - start) / 1e9);
}

/** Values from the far end of the stretch, the farthest of any member among them. */
async function findTails(
  reader: TableReader,
  { set, stretch }: OpenPartitions,
  spend: Portion,
): Promise<Buffer[] | undefined> {
  const tails: Buffer[] = [];
  let candidates = set.members;
  for (let round = 0; round < 3 && candidates.length > 0; round++) {
    const [group = []] = keyGroups(candidates).sort((a, b) => b.length - a.length);
    const named = namedSet(reader, group.slice(0, TAILS_PER_PROBE));
    const rowsEach = Math.min(
      Math.ceil(spend.rows / 80 / named.members.length),
      affordableRows(reader, named),
    );
    const found = await readStretch(reader, named, backwards(stretch), rowsEach);
    if (found === undefined) break;
    tails.push(...valuesOf(reader, stretch, [...found.values()].flat()));
    const farthest = inReadingOrder(reader, stretch, tails).at(-1);
    if (farthest === undefined || named.members.length === candidates.length) break;

    // Only named partitions can be read backwards, so ask which of the others go farther.
    const beyond = await readStretch(
      reader,
      set,
      { ...stretch, from: { value: farthest, inclusive: false } },
      1,
    );
    if (beyond === undefined) break;
    const reaches = new Map([...beyond].map(([id, rows]) => [valuesOf(reader, stretch, rows)[0], id]));
    const values = inReadingOrder(
      reader,
      stretch,
      [...reaches.keys()].filter((value) => value !== undefined),
    ).reverse();
    tails.push(...values);
    candidates = values.flatMap((value) => set.members.find(({ id }) => id === reaches.get(value)) ?? []);
  }
  return tails.length > 0 ? tails : undefined;
}

function valuesOf(reader: TableReader, { prefix }: Stretch, rows: readonly SampledRow[]): Buffer[] {
  return rows.flatMap((row) => reader.clusteringValue(row, prefix.length) ?? []);
}

function inReadingOrder(reader: TableReader, stretch: Stretch, values: readonly Buffer[]): Buffer[] {
  const type = reader.table.clustering[stretch.prefix.length]?.type;
  const sign = ascends(reader.table, stretch) ? 1 : -1;
  return type ? values.toSorted((a, b) => sign * compareValues(type, a, b)) : [];
}
