import type { SampledRow } from '@cql-explain/cost-model/internal';
import { type NumberLine, numberLine, oriented } from '../number-line.ts';
import { affordableRows, type PartitionSet, readStretch } from '../partition-set.ts';
import type { Portion } from '../portion.ts';
import { ascends, backwards, type Edge, type Stretch } from '../stretch.ts';
import type { TableReader } from '../table-reader.ts';
import { type Group, groupsIn, typicalSize } from './group.ts';
import { sizeHints, TELLING_ROWS } from './size-hints.ts';

export interface GroupWalk {
  readonly groups: readonly Group[];
  /** The groups from this one on also stand for those that were jumped over, so many times. */
  readonly firstThinned: number;
  readonly standsFor: number;
  /** Set where the column stopped repeating, which ends the walk. */
  readonly rest?: { readonly stretch: Stretch; readonly head: readonly SampledRow[] };
}

/** Groups that follow each other with none left out, and the value from which they were read. */
interface Run {
  readonly from: Buffer;
  readonly groups: Group[];
}

/** Where a jump lands distorts the first distance after it, so jumps are few and runs long. */
const PROBES_PER_RUN = 5;
/** The share of the probes that is kept for looking inside large groups. */
const KEPT = { withHints: 0.08, withoutHints: 0.4 };
/** A walk that seems this close to reaching the end tries to, since its pace so far is a rough guide. */
const HOPEFUL_SHORTFALL = 1.5;
const TAIL_ROWS = 12;

/**
 * Reads on from the end of one partition's head. Each probe passes small groups whole and ends inside
 * a large one, whose other rows the next probe skips. Where that is too slow, it jumps as well.
 */
export async function walkGroups(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  head: readonly SampledRow[],
  allowed: Portion,
): Promise<GroupWalk | undefined> {
  const spend = allowed.share(1, allowed.rows / (2 * TELLING_ROWS));
  const inHead = groupsIn(reader, stretch, head, true);
  const start = inHead.at(-1)?.value;
  if (start === undefined) return undefined;
  let run: Run = { from: start, groups: [] };
  const runs = [run];
  const allProbes = spend.probes;
  let kept = KEPT.withoutHints * allProbes;
  let from: Edge = { value: start, inclusive: false };
  let tail: Buffer[] | undefined;

  function seen(): Group[] {
    return [...inHead, ...runs.flatMap(({ groups }) => groups)];
  }
  function lineTo(ends: readonly Buffer[]): NumberLine | undefined {
    const type = reader.table.clustering[stretch.prefix.length]?.type;
    const line = type && numberLine(type, [...seen().map(({ value }) => value), ...ends]);
    return line && oriented(line, ascends(reader.table, stretch));
  }
  function result(unreachedEnd?: Buffer): GroupWalk {
    const line = runs.length > 1 || unreachedEnd ? lineTo(tail ?? []) : undefined;
    const standsFor = line ? thinning(runs, line, unreachedEnd) : unreachedEnd ? 2 : 1;
    return {
      groups: seen(),
      firstThinned: runs.some(({ groups }) => groups.length) ? inHead.length : 0,
      standsFor,
    };
  }

  for (let sent = 0; spend.probes > (tail ? kept : Math.max(1, kept)); sent++) {
    if (sent > 0 && sent % PROBES_PER_RUN === 0) {
      if (sent <= 3 * PROBES_PER_RUN)
        kept = allProbes * (hasHints(reader, stretch, seen()) ? KEPT.withHints : KEPT.withoutHints);
      tail ??= await readTail(reader, set, stretch);
      const line = lineTo(tail);
      const landing = line && tail[0] && jump(runs, line, tail[0], sent, spend.probes - kept);
      if (landing) {
        run = { from: landing, groups: [] };
        runs.push(run);
        from = { value: landing, inclusive: true };
      }
    }
    const rowsEach = Math.min(Math.ceil(spend.rows / spend.probes), affordableRows(reader, set));
    const [rows] =
      (await readStretch(reader, set, { ...stretch, from }, rowsEach, { part: 'interior' }))?.values() ?? [];
    if (rows === undefined && reader.prober.stop) return undefined;
    if (rows === undefined && rowsEach < 1) break;
    const groups = groupsIn(reader, stretch, rows ?? [], rows?.length === rowsEach);
    const last = groups.at(-1);
    if (last === undefined || last.whole) {
      run.groups.push(...groups);
      return result();
    }
    if (runs.length === 1 && sent < 3 && rowsEach > 20 && typicalSize(groups) < 1.5)
      return { ...result(), rest: { stretch: { ...stretch, from }, head: rows ?? [] } };
    // A group that was barely begun is read again from its start.
    const again = groups.length > 1 && last.rows.length < TELLING_ROWS;
    run.groups.push(...(again ? groups.slice(0, -1) : groups));
    from = { value: last.value, inclusive: again };
  }
  const [end] = tail ?? (await readTail(reader, set, stretch));
  return end && result(end.equals(seen().at(-1)?.value ?? start) ? undefined : end);
}

function hasHints(reader: TableReader, stretch: Stretch, groups: readonly Group[]): boolean {
  const open = groups.filter(({ whole }) => !whole);
  const examples = groups.flatMap(({ whole, rows }) => (whole ? [rows] : []));
  return sizeHints(reader, stretch, open, examples).size > 0;
}

/** The last values of the stretch, the very last first. */
async function readTail(reader: TableReader, set: PartitionSet, stretch: Stretch): Promise<Buffer[]> {
  const rowsEach = Math.min(TAIL_ROWS, affordableRows(reader, set));
  const [rows = []] = (await readStretch(reader, set, backwards(stretch), rowsEach))?.values() ?? [];
  return groupsIn(reader, stretch, rows, true).map(({ value }) => value);
}

/** Where to go on, so that the probes that are left reach the end. Undefined if they may without a jump. */
function jump(
  runs: readonly Run[],
  line: NumberLine,
  end: Buffer,
  sent: number,
  probesLeft: number,
): Buffer | undefined {
  const here = line.position(reachOf(runs.at(-1)) ?? end);
  const ahead = line.position(end) - here;
  const walkable = (coveredBy(runs, line) / sent) * probesLeft;
  if (probesLeft < 1 || ahead <= HOPEFUL_SHORTFALL * walkable) return undefined;
  const landing = line.valueAt(here + (ahead - walkable) / (probesLeft / PROBES_PER_RUN + 0.5));
  const at = line.position(landing);
  return at > here && at < here + ahead ? landing : undefined;
}

/** How many times the runs fit into the whole way, with the jumps and what was not reached. */
function thinning(runs: readonly Run[], line: NumberLine, unreachedEnd: Buffer | undefined): number {
  const [from, to] = [runs[0]?.from, unreachedEnd ?? reachOf(runs.at(-1))];
  const covered = coveredBy(runs, line);
  return from && to && covered > 0 ? Math.max(1, (line.position(to) - line.position(from)) / covered) : 2;
}

function coveredBy(runs: readonly Run[], line: NumberLine): number {
  return runs.reduce(
    (sum, run) => sum + line.position(reachOf(run) ?? run.from) - line.position(run.from),
    0,
  );
}

function reachOf(run: Run | undefined): Buffer | undefined {
  return run?.groups.at(-1)?.value ?? run?.from;
}
