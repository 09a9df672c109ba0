import type { BatchStatement, SelectStatement, WriteStatement } from '@cql-explain/grammar';
import type {
  BatchEffects,
  Bindings,
  BoundSelect,
  BoundWrite,
  Column,
  Condition,
  IndexTarget,
  Refusal,
  Schema,
  SelectPlan,
  Table,
} from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import type { Consistency } from '@cql-explain/values';
import type { Thresholds } from './thresholds.ts';

/** All that the rules know. Stored values reach them only as counts, so none can appear in advice. */
export type Facts = SelectFacts | WriteFacts;

export interface CommonFacts {
  readonly schema: Schema;
  /** Where `schema` holds only some of a keyspace's tables: whether any table or index there has this name. */
  readonly nameInUse?: (keyspace: string, name: string) => boolean;
  /** For names that give none. */
  readonly keyspace: string | undefined;
  readonly consistency: Consistency;
  readonly thresholds: Thresholds;
  /** Whether the statement's literals must stay out of the advice. */
  readonly redact: boolean;
  readonly cluster: ClusterFacts;
  /** Of the indexed or filtered columns that were sampled. */
  readonly profiles: readonly ColumnProfile[];
  readonly troubledNodes: readonly TroubledNode[];
}

export interface ClusterFacts {
  /** Undefined where it is not known, and then taken to be 5. */
  readonly majorVersion: number | undefined;
  readonly nodes: number;
  /** Undefined where the cluster's settings cannot be read. */
  readonly sasiEnabled: boolean | undefined;
}

/** What a sample of a whole table showed of one column. A collection's elements count one by one. */
export interface ColumnProfile {
  readonly column: Column;
  /** The part of a map that was counted. */
  readonly target: IndexTarget;
  readonly tableRows: number;
  readonly sampledValues: number;
  readonly distinctValues: number;
  /** The share of the rows that hold the most common value, from 0 to 1. */
  readonly commonestShare: number;
  /** The share of the rows that meet the statement's conditions on this column. Undefined for a write. */
  readonly soughtShare: number | undefined;
  /** Averages over all rows. */
  readonly valuesPerRow: number;
  readonly bytesPerRow: number;
  readonly keyBytesPerRow: number;
}

/** A replica of the statement's data. Times are undefined with TIMING OFF. */
export type TroubledNode =
  /** `silent`: taken to be up, yet it does not answer. Of several addresses, at least one is meant. */
  | {
      readonly state: 'down' | 'silent';
      readonly addresses: readonly string[];
      readonly blocksStatement: boolean;
    }
  | {
      readonly state: 'slow';
      readonly address: string;
      /** Whether it was slow each time that it was asked, and not only during the statement. */
      readonly lasting: boolean;
      readonly times: { readonly ownMs: number; readonly othersMs: number } | undefined;
    };

export interface SelectFacts extends CommonFacts {
  readonly kind: 'select';
  readonly statement: SelectStatement;
  readonly table: Table;
  readonly conditions: readonly Condition[];
  readonly refusal: Refusal | undefined;
  /** For a statement that lacks only ALLOW FILTERING, the plan with it. */
  readonly plan: SelectPlan | undefined;
  /** Undefined where markers have no values. */
  readonly bound: BoundSelect | undefined;
  /** The caller's own values. Undefined under GENERIC_PLAN, where `bound` may hold sampled ones. */
  readonly bindings: Bindings | undefined;
  readonly figures: ReadFigures;
  /** The rows that the statement would read under another plan, counted over the same sample. */
  readonly rowsReadUnder: (plan: SelectPlan) => Figure | undefined;
  /** Set where Cassandra itself warned of tombstones, gave up on them, or ran out of time. */
  readonly tombstoneAlarm: 'warned' | 'aborted' | 'timed-out' | undefined;
  readonly liveRows: LiveRows | undefined;
  /** The rows in the table's median partition. */
  readonly usualPartitionRows: number | undefined;
}

export interface ReadFigures {
  readonly rows: Figure;
  readonly rowsRead: Figure;
  readonly filteredRows: Figure;
  readonly tombstones: Figure;
  readonly replicas: Figure;
  readonly pages: Figure;
}

/** What a few live rows showed of how the dead ones beside them came about. */
export interface LiveRows {
  readonly examined: number;
  readonly withTtl: number;
  /** For each column that is null in some of them, in how many. */
  readonly nulls: ReadonlyMap<Column, number>;
  /** What lies at the few keys just before them, where keys are whole numbers. */
  readonly gap: 'expired' | { readonly tombstonesPerKey: number } | undefined;
}

export interface WriteFacts extends CommonFacts {
  readonly kind: 'write';
  readonly statement: WriteStatement | BatchStatement;
  /** Cassandra's words, if it would refuse the write. `write` and `effects` are then undefined. */
  readonly refusal: string | undefined;
  readonly write: BoundWrite | undefined;
  readonly effects: BatchEffects | undefined;
  /** Whether it ran, and nobody can tell if it was applied. */
  readonly outcomeUnknown: boolean;
}
