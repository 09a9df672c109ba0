import {
  type BoundSelect,
  matches,
  type PartitionKey,
  type Predicate,
  type Row,
  rowValue,
  type SelectPlan,
  type TokenBounds,
} from '@cql-explain/planner/internal';
import type { TableStore } from '../storage/table-store.ts';

/** A SELECT with its values, as it stays for a whole request. */
export interface Read {
  readonly plan: SelectPlan;
  readonly bound: BoundSelect;
  /** Seconds since the epoch. */
  readonly now: number;
  /** Whether only a row's own liveness keeps it alive, as in some views. */
  readonly strictLiveness: boolean;
  /**
   * Set where SAI reads from several replicas with conditions on several regular columns. Each replica
   * may know only some of a row's writes, so it reads the rows that meet any one of the conditions.
   */
  readonly unitesIndexes: boolean;
  /** A static row that nothing asks for is neither read nor counted. */
  readonly readsStatics: boolean;
  /** The multi-cell columns that nothing asks for. */
  readonly unaskedCollections: readonly string[];
}

/** Where an earlier page ended. */
export interface Resume {
  readonly key: PartitionKey;
  readonly clustering: readonly Buffer[];
  /** What is left of the partition's limit; 0 if the partition is finished. */
  readonly leftInPartition: number;
}

export interface Limits {
  readonly rows: number;
  readonly perPartition: number;
  /** For GROUP BY: makes a test that sees each row in turn, and says when the page's groups are complete. */
  readonly groupCounter?: (() => (row: FoundRow) => boolean) | undefined;
}

/** What one replica is asked for: one partition, or a stretch of the ring. */
export interface Command {
  readonly read: Read;
  readonly bounds: TokenBounds;
  readonly key: PartitionKey | undefined;
  readonly resume: Resume | undefined;
  readonly limits: Limits;
  /** A computed table, to be read in place of the replica's own data. */
  readonly store?: TableStore;
}

/** A row of the result before selection. Without `row`, it is a partition with only static values. */
export interface FoundRow {
  readonly key: PartitionKey;
  readonly staticRow: Row | undefined;
  readonly row: Row | undefined;
}

export interface Found {
  readonly rows: FoundRow[];
  /** Whether a limit ended the read, so that more may follow. */
  readonly stopped: boolean;
}

export function holderOf({ kind }: Predicate['column'], found: FoundRow): Row | undefined {
  return kind === 'static' ? found.staticRow : found.row;
}

export function passes(predicates: readonly Predicate[], found: FoundRow, now: number): boolean {
  return predicates.every((predicate) =>
    matches(
      predicate,
      rowValue(predicate.column, found.key.components, holderOf(predicate.column, found), now),
    ),
  );
}

/** Tests that hold for a whole partition, apart from those that need a row. */
export function byLevel(predicates: readonly Predicate[]): { partition: Predicate[]; row: Predicate[] } {
  return {
    partition: predicates.filter(isPartitionLevel),
    row: predicates.filter((p) => !isPartitionLevel(p)),
  };
}

export function isPartitionLevel({ column }: Predicate): boolean {
  return column.kind === 'static' || column.kind === 'partition-key';
}
