import {
  type RowTests,
  type SampledPartition,
  type SampledRow,
  sum,
  totalWeight,
} from '@cql-explain/cost-model/internal';
import { type Walk, walkRing, width } from './ring-walk.ts';
import { type Sizing, sizePartitions } from './sizing.ts';
import type { TableReader } from './table-reader.ts';
import { commonDoubt, mean, scaledTo, sizedPartition } from './weights.ts';

export interface Census {
  readonly partitions: readonly SampledPartition[];
  /** The tokens that it covered. */
  readonly width: number;
  readonly doubt: number;
}

const LEAST_WITNESSES = 6;
const LEAST_MEAN_ROWS = 2.5;
const ROWS_SHARE = 0.88;
const ENOUGH_MATCHES = 400;

/** Whether the filtered columns differ between partitions but never within one, so that one row speaks for all. */
export function followsPartition(
  partitions: readonly { readonly rows: readonly SampledRow[] }[],
  tests: RowTests,
): boolean {
  const columns = tests.predicates.map(({ column }) => column);
  const witnesses = partitions.filter(({ rows }) => rows.length > 1);
  const meanRows = mean(partitions.map(({ rows }) => rows.length));
  if (columns.length === 0 || witnesses.length < LEAST_WITNESSES || meanRows < LEAST_MEAN_ROWS) return false;
  const values = new Set<string>();
  for (const { rows } of witnesses) {
    const [only, other] = new Set(rows.map((row) => tests.keyOf(row, columns)));
    if (only === undefined || other !== undefined) return false;
    values.add(only);
  }
  return values.size > 1;
}

/**
 * Reads one row of as many partitions as it can, and sizes only those that match. The others are
 * taken to be like the partitions that were sampled in full.
 */
export async function takeCensus(
  reader: TableReader,
  walk: Omit<Walk, 'nextRead' | 'indexClauses'>,
  sizing: Pick<Sizing, 'slices' | 'headsInSlices'>,
  known: readonly SampledPartition[],
  tests: RowTests,
): Promise<Census> {
  const allowed = reader.rowsLeft * ROWS_SHARE;
  const isMatch = ({ rows }: { readonly rows: readonly SampledRow[] }): boolean =>
    rows.some((row) => tests.matches(row));
  const { partitions: heads, covered } = await walkRing(reader, {
    ...walk,
    indexClauses: [],
    part: 'interior',
    nextRead: (partitions) => ({
      rows: partitions.filter(isMatch).length < ENOUGH_MATCHES ? allowed - partitions.length : 0,
      perPartition: 1,
    }),
  });
  const open = heads.filter(isMatch);
  const sized = await sizePartitions(reader, {
    ...sizing,
    open,
    asRange: undefined,
    reversed: false,
    sizeOnly: true,
  });

  const selected = new Map(
    [...sized].map(([id, { rows }]) => [id, rows.filter((row) => tests.isSelected(row))]),
  );
  const usual = known.map(({ rows }) => totalWeight(rows));
  const matching = [...selected.values(), ...known.filter(isMatch).map(({ rows }) => rows)].map(totalWeight);
  const usualSize = mean(usual);
  const matchingSize = matching.length > 0 ? mean(matching) : usualSize;
  const partitions = heads.map((head): SampledPartition => {
    const rows = selected.get(head.id);
    if (rows) return sizedPartition(rows);
    return { rows: scaledTo(head.rows, isMatch(head) ? matchingSize : usualSize), extent: 'estimated' };
  });
  const spread = Math.sqrt(sum(usual.map((size) => (size / Math.max(1, usualSize) - 1) ** 2))) / usual.length;
  return { partitions, width: width(covered), doubt: Math.hypot(spread, commonDoubt([...sized.values()])) };
}
