import type { TokenBounds } from '../ring/index.ts';
import type { Column, Index } from '../schema/index.ts';
import type { PlannedCondition } from './plan.ts';
import type { RangeOperator } from './where/condition.ts';

export interface PartitionKey {
  /** One value for each partition key column. */
  readonly components: readonly Buffer[];
  readonly key: Buffer;
  /** By Murmur3. It means nothing where the plan lists the partitioner as unknown. */
  readonly token: bigint;
}

export type PartitionSelection =
  /** Distinct, and in the order in which Cassandra returns them: by value, not by token. */
  | { readonly kind: 'keys'; readonly keys: readonly PartitionKey[] }
  | { readonly kind: 'range'; readonly bounds: TokenBounds };

export interface SliceBound {
  /** Leading clustering values; none for an open end. */
  readonly prefix: readonly Buffer[];
  readonly inclusive: boolean;
}

/** `start` comes before `end` in the table's own order, DESC columns included. */
export interface Slice {
  readonly start: SliceBound;
  readonly end: SliceBound;
}

export interface ClusteringSelection {
  /** `names`: every slice is one whole clustering, its `start.prefix`. */
  readonly kind: 'names' | 'slices';
  /** In table order even for a reversed read, and never overlapping. A whole partition is one open slice. */
  readonly slices: readonly Slice[];
}

/** Where a LIKE pattern has its `%`. */
export type LikeShape = 'prefix' | 'suffix' | 'contains' | 'matches';

export type PredicateTest =
  | { readonly operator: '=' | RangeOperator | 'contains' | 'contains key'; readonly value: Buffer }
  | { readonly operator: 'in'; readonly values: readonly Buffer[] }
  | { readonly operator: 'entry'; readonly key: Buffer; readonly value: Buffer }
  /** `value` is the pattern as given, and `term` the same without its `%`. */
  | { readonly operator: 'like'; readonly value: Buffer; readonly shape: LikeShape; readonly term: Buffer };

/** A test of one column. */
export type Predicate = PredicateTest & {
  readonly column: Column;
  readonly condition: PlannedCondition;
  /** The index that answers it, whose options can change how text compares. */
  readonly index: Index | undefined;
  /** Whether SAI applies it, as it does with every test of its read but IN. */
  readonly bySai: boolean;
  /** Whether the coordinator then applies it again, by the type's own order. */
  readonly rechecked: boolean;
};

export interface BoundCondition {
  readonly condition: PlannedCondition;
  /** The values of its terms. `IN ?` is unpacked, so that IN always has one for each element. */
  readonly values: readonly Buffer[];
}

/** A plan with its values. A row is returned if it is in the selections and passes both lists of predicates. */
export interface BoundSelect {
  readonly partitions: PartitionSelection;
  readonly clustering: ClusteringSelection;
  readonly indexPredicates: readonly Predicate[];
  readonly filters: readonly Predicate[];
  /** Every condition of the plan, for writing it again with markers. They have no values in an empty read. */
  readonly conditions: readonly BoundCondition[];
  readonly annVector: Buffer | undefined;
  readonly limit: number | undefined;
  readonly perPartitionLimit: number | undefined;
  /** Whether Cassandra answers without reading, as for `IN ()` or a range that ends before it starts. */
  readonly empty: boolean;
}
