import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { TokenBounds } from '@cql-explain/planner/internal';
import { type Clause, keyClauses, tokenClause } from './clauses.ts';
import { type Stretch, stretchClauses } from './stretch.ts';
import type { Fetched, ReadEffort, TableReader } from './table-reader.ts';
import type { Tally } from './tombstone-tally.ts';

/** Rows by the id of their partition. */
export type RowsByPartition = ReadonlyMap<string, readonly SampledRow[]>;

/** Partitions that one probe can read together. */
export interface PartitionSet {
  readonly members: readonly Pick<Fetched, 'id' | 'key'>[];
  readonly clauses: readonly Clause[];
  readonly effort: ReadEffort;
  /** Rows of other, small partitions that the clauses cannot leave out. */
  readonly bystanderRows: number;
}

/** The members must come from one of `keyGroups`. */
export function namedSet(reader: TableReader, members: PartitionSet['members']): PartitionSet {
  return {
    members,
    clauses: keyClauses(
      reader.table,
      members.map(({ key }) => key),
    ),
    effort: { partitionReads: members.length },
    bystanderRows: 0,
  };
}

/** `all` are the partitions within the bounds. Those that are not members must have been read whole. */
export function rangeSet(
  reader: TableReader,
  members: readonly Fetched[],
  all: readonly Fetched[],
  bounds: TokenBounds,
  rangeReads: number,
): PartitionSet {
  const memberIds = new Set(members.map(({ id }) => id));
  return {
    members,
    clauses: [tokenClause(reader.table, bounds)],
    effort: { rangeReads, partitionsScanned: all.length },
    bystanderRows: all.reduce((sum, { id, rows }) => sum + (memberIds.has(id) ? 0 : rows.length), 0),
  };
}

/** The most rows that the budget lets one probe ask of each member. */
export function affordableRows(reader: TableReader, set: PartitionSet): number {
  return Math.floor((reader.rowsLeft - set.bystanderRows) / set.members.length);
}

/** Each member's first rows in the stretch. */
export async function readStretch(
  reader: TableReader,
  set: PartitionSet,
  stretch: Stretch,
  rowsEach: number,
  tally?: Tally,
): Promise<RowsByPartition | undefined> {
  if (rowsEach < 1) return undefined;
  const result = await reader.read({
    where: [...set.clauses, ...stretchClauses(reader.table, stretch)],
    reversed: stretch.reversed,
    perPartition: rowsEach,
    maxRows: rowsEach * set.members.length + set.bystanderRows,
    tally,
    effort: set.effort,
  });
  return result && new Map(result.partitions.map(({ id, rows }) => [id, rows]));
}
