import { type Bindings, evaluateSelector, type Grouping } from '@cql-explain/planner/internal';
import { compareValues } from '@cql-explain/values/internal';
import type { FoundRow, Limits, Read, Resume } from './command.ts';
import { fetchAll, fetchPage, resumeAfter, type Source } from './fetch.ts';
import type { PagingState } from './paging-state.ts';
import { selectedRow } from './selected-row.ts';

/** How many rows an aggregation reads at a time for a client that does not page. */
const INTERNAL_PAGE_SIZE = 10_000;

export interface PageRequest {
  readonly source: Source;
  readonly read: Read;
  readonly pageSize: number | undefined;
  readonly state: PagingState | undefined;
  readonly limit: number;
  readonly perPartitionLimit: number;
}

export interface Page<Entry> {
  readonly entries: Entry[];
  readonly next: PagingState | undefined;
}

/** A full page always has a next one, which may be empty: nothing is read ahead to find out. */
export function rowPage({
  source,
  read,
  pageSize,
  state,
  limit,
  perPartitionLimit,
}: PageRequest): Page<FoundRow> {
  if (pageSize === undefined || (limit <= pageSize && !state)) {
    const entries = fetchAll(source, read, { rows: limit, perPartition: perPartitionLimit });
    return { entries, next: undefined };
  }
  const allowed = state?.left ?? limit;
  const limits = { rows: Math.min(pageSize, allowed), perPartition: perPartitionLimit };
  const { rows, stopped } = fetchPage(source, read, limits, state?.resume);
  const resume = resumeAfter(rows, perPartitionLimit, state?.resume);
  const left = allowed - rows.length;
  const continues = stopped && left > 0 && resume && !endsLastKey(read, resume);
  return { entries: rows, next: continues ? { resume, left } : undefined };
}

/** Every row, read a page at a time. */
export function* allRows({ source, read, pageSize, perPartitionLimit }: PageRequest): Generator<FoundRow> {
  const limits = { rows: pageSize ?? INTERNAL_PAGE_SIZE, perPartition: perPartitionLimit };
  for (let resume: Resume | undefined; ; ) {
    const { rows, stopped } = fetchPage(source, read, limits, resume);
    yield* rows;
    if (!stopped) return;
    resume = resumeAfter(rows, perPartitionLimit, resume);
  }
}

/** A page of whole groups. Here both limits, and the page size, count groups. */
export function groupPage(request: PageRequest, grouping: Grouping, bindings: Bindings): Page<FoundRow[]> {
  const { source, read, pageSize, state, perPartitionLimit } = request;
  const allowed = state?.left ?? request.limit;
  const wanted = Math.min(pageSize ?? allowed, allowed);
  const inOneGroup = groupTest(read, grouping, bindings);
  const groups: FoundRow[][] = [];
  /** The end of the last group that was taken, and how many more its partition may give. */
  let taken = state?.resume;
  let previous: FoundRow | undefined;
  let current: FoundRow[] | undefined;

  for (let resume = state?.resume; ; ) {
    const limits: Limits = {
      rows: pageSize ?? INTERNAL_PAGE_SIZE,
      perPartition: Number.POSITIVE_INFINITY,
      groupCounter: groupCounter(inOneGroup, previous, wanted - groups.length),
    };
    const unlimited = resume && { ...resume, leftInPartition: resume.leftInPartition && limits.perPartition };
    const { rows, stopped } = fetchPage(source, read, limits, unlimited);
    for (const found of rows) {
      const left = taken?.key.key.equals(found.key.key) ? taken.leftInPartition : perPartitionLimit;
      const opens = !previous || !inOneGroup(previous, found);
      previous = found;
      if (opens) {
        if (groups.length === wanted) {
          const next = taken && allowed > wanted ? { resume: taken, left: allowed - wanted } : undefined;
          return { entries: groups, next };
        }
        current = left > 0 ? [] : undefined;
        if (current) groups.push(current);
      }
      if (!current) continue;
      current.push(found);
      const clustering = found.row?.clustering ?? [];
      taken = {
        key: found.key,
        clustering,
        leftInPartition: clustering.length === 0 ? 0 : left - Number(opens),
      };
    }
    if (!stopped) return { entries: groups, next: undefined };
    // Past a partition's limit, the rest of it need not be read.
    resume = current ? resumeAfter(rows, limits.perPartition, undefined) : taken;
  }
}

function endsLastKey({ bound: { partitions } }: Read, { key, leftInPartition }: Resume): boolean {
  return (
    partitions.kind === 'keys' &&
    leftInPartition === 0 &&
    partitions.keys.at(-1)?.key.equals(key.key) === true
  );
}

type GroupTest = (a: FoundRow, b: FoundRow) => boolean;

function groupTest(
  { plan, now }: Read,
  { clusteringPrefix, selector }: Grouping,
  bindings: Bindings,
): GroupTest {
  const columns = plan.table.clustering.slice(0, selector ? clusteringPrefix - 1 : clusteringPrefix);
  return (a, b) => {
    if (!a.key.key.equals(b.key.key)) return false;
    for (const { type, position } of columns) {
      const order = compareValues(
        type,
        a.row?.clustering[position] ?? null,
        b.row?.clustering[position] ?? null,
      );
      if (order !== 0) return false;
    }
    if (!selector) return true;
    const [x, y] = [a, b].map((found) => evaluateSelector(selector, selectedRow(found, now), bindings));
    return compareValues(selector.type, x ?? null, y ?? null) === 0;
  };
}

/** Lets a replica stop at the first row after the groups that are still wanted. */
function groupCounter(
  inOneGroup: GroupTest,
  before: FoundRow | undefined,
  wanted: number,
): Limits['groupCounter'] {
  return () => {
    let previous = before;
    let opened = 0;
    return (found) => {
      if (!previous || !inOneGroup(previous, found)) opened++;
      previous = found;
      return opened > wanted;
    };
  };
}
