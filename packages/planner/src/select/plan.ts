import type { SelectStatement } from '@cql-explain/grammar';
import type { Column, Index, IndexKind, Table } from '../schema/index.ts';
import type { PreparedSelector, PreparedTerm, Selection, Variable } from '../terms/index.ts';
import type { Refusal } from './refusal.ts';
import type { Condition } from './where/condition.ts';
import type { Restrictions } from './where/restrictions.ts';

/** `multi partition range` is an IN on the partition key, or a range of tokens. */
export type QueryType = 'full scan' | 'single partition slice' | 'multi partition range' | 'secondary index';

/** `filter` is tested on rows that were already read. All the others narrow what is read. */
export type ConditionRole = 'partition key' | 'token' | 'clustering' | 'index' | 'filter';

export interface PlannedCondition extends Condition {
  readonly role: ConditionRole;
  /** The chosen index that serves it. A key condition can have one too. */
  readonly index: Index | undefined;
}

/** One way to use indexes: a single legacy or custom index, or the SAI or SASI indexes together. */
export interface IndexAccess {
  readonly kind: IndexKind;
  readonly indexes: readonly Index[];
}

export type UnusedIndexReason =
  // It does not serve this operator, with its kind, type and options.
  | 'operator'
  // It holds another part of the collection: keys, values, entries or the whole.
  | 'target'
  // The primary key already finds the rows.
  | 'key-suffices'
  // It could serve, but Cassandra takes another and cannot combine the two.
  | 'other-index';

/** An index on a restricted column that the read does not use. */
export interface UnusedIndex {
  readonly index: Index;
  readonly column: Column;
  readonly reason: UnusedIndexReason;
}

export type SelectOrdering =
  /** `coordinatorSort`: several partitions are read in full and then sorted, which rules out paging. */
  | { readonly kind: 'clustering'; readonly columns: readonly Column[]; readonly coordinatorSort: boolean }
  | { readonly kind: 'ann'; readonly column: Column; readonly vector: PreparedTerm; readonly index: Index };

export interface Grouping {
  /** Rows of one partition that share this many clustering values form a group. */
  readonly clusteringPrefix: number;
  /** Where set, its result stands in for the last of those values. */
  readonly selector: PreparedSelector | undefined;
}

/** Something that the plan depends on and the planner cannot know. */
export type Unknown =
  | { readonly kind: 'custom-index'; readonly index: Index }
  /** The index stems words, drops stop words or has an analyzer of its own, which `matches` does not. */
  | { readonly kind: 'text-analysis'; readonly index: Index }
  | { readonly kind: 'partitioner'; readonly className: string };

export interface SelectPlan {
  readonly statement: SelectStatement;
  /** A table or a view. */
  readonly table: Table;
  readonly type: QueryType;
  /** Whether it reads named partitions or walks the ring. An index read can do either. */
  readonly reach: 'partition' | 'partitions' | 'token-range' | 'ring';
  /** In the statement's order. */
  readonly conditions: readonly PlannedCondition[];
  /** Whether any condition has the role `filter`. */
  readonly filtering: boolean;
  /** Whether Cassandra refuses it without ALLOW FILTERING. */
  readonly needsAllowFiltering: boolean;
  readonly index: IndexAccess | undefined;
  /** Where Cassandra picks by its statistics: all that it picks between, `index` first. Otherwise empty. */
  readonly indexCandidates: readonly IndexAccess[];
  readonly unusedIndexes: readonly UnusedIndex[];
  readonly ordering: SelectOrdering | undefined;
  /** Whether rows are read against the table's clustering order. */
  readonly reversed: boolean;
  /** Whether it has an aggregate function or GROUP BY. */
  readonly aggregate: boolean;
  readonly groupBy: Grouping | undefined;
  readonly distinct: boolean;
  /** Whether a partition with static values and no rows still gives a result row. */
  readonly returnsStaticOnlyRows: boolean;
  readonly limit: PreparedTerm | undefined;
  readonly perPartitionLimit: PreparedTerm | undefined;
  readonly selection: Selection;
  readonly variables: readonly Variable[];
  /** As PREPARE reports them: one for each partition key column, or none. */
  readonly partitionKeyIndexes: readonly number[];
  readonly unknowns: readonly Unknown[];
  /** For `bindSelect`: the conditions by key part, and those that go to the index and the row filter. */
  readonly restrictions: Restrictions;
  readonly rowFilter: readonly PlannedCondition[];
}

export interface RefusedSelect extends Refusal {
  readonly outcome: 'refused';
  readonly table: Table;
  readonly conditions: readonly Condition[];
  readonly selection: Selection;
  readonly variables: readonly Variable[];
  /** The plan with ALLOW FILTERING added, where that alone cures it. */
  readonly withFiltering: SelectPlan | undefined;
  /** Set where PREPARE succeeds and every execution fails. `bindSelect` throws the refusal for it. */
  readonly prepared: SelectPlan | undefined;
}

export type SelectVerdict = { readonly outcome: 'planned'; readonly plan: SelectPlan } | RefusedSelect;

export interface PlanOptions {
  /** The class name in `system.local`. The default is Murmur3Partitioner. */
  readonly partitioner?: string | undefined;
}
