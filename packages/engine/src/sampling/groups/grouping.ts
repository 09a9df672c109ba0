import { keyGroups } from '../clauses.ts';
import { affordableRows, namedSet, readStretch } from '../partition-set.ts';
import { backwards, type Stretch } from '../stretch.ts';
import type { Fetched, TableReader } from '../table-reader.ts';
import { spreadOver } from '../weights.ts';
import { canRepeat, type Group, groupsIn, typicalSize } from './group.ts';

/**
 * Whether a column repeats its values inside partitions, and if so whether they all have the same
 * values, as with days or categories, or each its own, as with a tenant's users.
 */
export type Grouping = 'none' | 'shared' | 'own';

const PILOTS = 3;
const PILOT_ROWS = { least: 8, most: 32 };
const PILOT_SHARE = 1 / 50;
const LEAST_PROBES = 24;
/** A window takes only a few rows of each partition, so groups of this size already fill it. */
const LARGE_GROUP = 4;
const LEAST_OVERLAP = 0.7;

/** Looks at both ends of a few partitions. One large group at one end, as for a default value, does not count. */
export async function findGrouping(
  reader: TableReader,
  open: readonly Fetched[],
  stretch: Stretch,
): Promise<Grouping> {
  if (open.length < 2 || !canRepeat(reader, stretch) || reader.probesLeft < LEAST_PROBES) return 'none';
  const inHeads = open.flatMap(({ rows }) => groupsIn(reader, stretch, rows, true));
  if (inHeads.length >= 2 * open.length && typicalSize(inHeads) < 1.3) return 'none';

  const rowsEach = Math.min(
    PILOT_ROWS.most,
    Math.max(PILOT_ROWS.least, Math.floor(reader.rowsLeft * PILOT_SHARE)),
  );
  const ends: Group[][][] = [];
  for (const direction of [backwards(stretch), stretch]) {
    const pilots: Group[][] = [];
    for (const members of keyGroups(spreadOver(open, PILOTS))) {
      const set = namedSet(reader, members);
      const found = await readStretch(
        reader,
        set,
        direction,
        Math.min(rowsEach, affordableRows(reader, set)),
      );
      for (const rows of found?.values() ?? []) pilots.push(groupsIn(reader, stretch, rows, true));
    }
    if (typicalSize(pilots.flat()) < LARGE_GROUP) return 'none';
    ends.push(pilots);
  }
  const overlaps = ends.flatMap((pilots) =>
    pilots.flatMap((one, index) => pilots.slice(index + 1).map((other) => overlap(one, other))),
  );
  const agreeing = overlaps.reduce((sum, share) => sum + share, 0);
  return overlaps.length > 0 && agreeing >= LEAST_OVERLAP * overlaps.length ? 'shared' : 'own';
}

/** The share of the shorter list's values that the other has too. */
function overlap(one: readonly Group[], other: readonly Group[]): number {
  const common = one.filter(({ value }) => other.some((group) => group.value.equals(value)));
  return common.length / Math.max(1, Math.min(one.length, other.length));
}
