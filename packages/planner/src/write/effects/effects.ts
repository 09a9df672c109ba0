import type { Index, Table } from '../../schema/index.ts';
import type { TombstoneCause } from '../mutation.ts';

export interface TouchedIndex {
  readonly table: Table;
  readonly index: Index;
  /** False where it depends on stored data that was not read, or on values that are not known. */
  readonly certain: boolean;
}

export interface TouchedView {
  readonly view: Table;
  readonly certain: boolean;
}

export interface TombstoneCount {
  readonly cause: TombstoneCause;
  /** The table that is written, or one of its views. */
  readonly table: Table;
  /** Undefined for a whole row, range or partition. */
  readonly column: string | undefined;
  readonly atLeast: number;
  /** Above `atLeast` where it depends on what is not known; `Infinity` where nothing bounds it. */
  readonly atMost: number;
}

/** What a write does if it is applied. */
export interface WriteEffects {
  /** As a batch counts them. Undefined, like `bytes`, where the values are not known. */
  readonly partitions: number | undefined;
  /** As Cassandra's batch thresholds count them. */
  readonly bytes: number | undefined;
  /** False where the size depends on stored data that was not read. */
  readonly exactBytes: boolean;
  /** Those that gain an entry, have one written again, or lose one. */
  readonly indexes: readonly TouchedIndex[];
  /** Those that gain or lose a row, or have a column of one written. */
  readonly views: readonly TouchedView[];
  readonly tombstones: readonly TombstoneCount[];
}

export const NO_EFFECTS: WriteEffects = {
  partitions: 0,
  bytes: 0,
  exactBytes: true,
  indexes: [],
  views: [],
  tombstones: [],
};
