import type { Column } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';

export interface SampledRow {
  /** In the order of `Sample.columns`. */
  readonly values: readonly Value[];
  /** The rows of its partition that it stands for, itself included. */
  readonly weight: number;
  /** The probe that found it, where its weight is above 1. Rows from one probe err together. */
  readonly window?: number;
}

export interface SampledPartition {
  /** Rows that the statement's clustering conditions select, in the order of reading. */
  readonly rows: readonly SampledRow[];
  /** `open`: it has further rows, and nothing is known of their number. */
  readonly extent: 'whole' | 'estimated' | 'open';
}

export interface SampledTombstones {
  /** Met on the way to the first `headRows` rows of the sampled partitions. */
  readonly inHeads: number;
  readonly headRows: number;
  /** For each row past those. */
  readonly perLaterRow: number;
  /** The tombstones actually counted, and the share of the selected data in which they were. */
  readonly counted: number;
  readonly countedShare: number;
}

/** What probes saw of the data that a statement selects by key, before its filters and limits. */
export interface Sample {
  /** The primary key comes first. */
  readonly columns: readonly Column[];
  /** In the order of reading. */
  readonly partitions: readonly SampledPartition[];
  /** The share of the selected partitions that was looked at, from 0 to 1. */
  readonly coverage: number;
  /** Whether these are the partitions that the statement reads first, and not a spread of them. */
  readonly leading: boolean;
  /** Whether it holds only rows that the statement's indexes found. */
  readonly indexed: boolean;
  /** Doubt about the weights that their own spread does not show, as the deviation of a logarithm. */
  readonly doubt: number;
  /** Rows that the indexes were seen to find, where the sample itself was then taken without them. */
  readonly knownHits?: number;
  readonly tombstones: SampledTombstones | undefined;
}

export function totalWeight(rows: readonly Pick<SampledRow, 'weight'>[]): number {
  return rows.reduce((total, { weight }) => total + weight, 0);
}
