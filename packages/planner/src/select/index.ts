import type { Relation, SelectStatement } from '@cql-explain/grammar';
import type { Consistency, Value } from '@cql-explain/values';
import type { Column, Index, Schema, Table } from '../schema/index.ts';
import type { Bindings, TermScope } from '../terms/index.ts';
import type { BoundSelect, ClusteringSelection, PartitionKey, Predicate } from './bound.ts';
import type { PlanOptions, SelectPlan, SelectVerdict } from './plan.ts';
import type { Refusal } from './refusal.ts';
import type { Condition } from './where/condition.ts';
import type { Restrictions } from './where/restrictions.ts';

export type * from './bound.ts';
export type * from './plan.ts';
export * from './refusal.ts';
export * from './where/condition.ts';
export type * from './where/restrictions.ts';

export declare function planSelect(
  schema: Schema,
  statement: SelectStatement,
  keyspace: string | undefined,
  options?: PlanOptions,
): SelectVerdict;
export declare function bindSelect(plan: SelectPlan, bindings: Bindings): BoundSelect;
export declare function requestRefusal(
  plan: SelectPlan,
  bound: BoundSelect,
  request: { consistency: Consistency; pageSize: number | undefined; replicationFactor: number },
): Refusal | undefined;
export declare function matches(predicate: Predicate, value: Value): boolean;
export declare function selectsClustering(
  table: Table,
  selection: ClusteringSelection,
  clustering: readonly Buffer[],
): boolean;
export declare function compareClusterings(table: Table, a: readonly Buffer[], b: readonly Buffer[]): number;
export declare function indexOperators(
  index: Pick<Index, 'kind' | 'target' | 'options'>,
  column: Column,
): ReadonlySet<string> | undefined;
export declare function resolveConditions(
  relations: readonly Relation[],
  table: Table,
  scope: TermScope,
): Condition[];
export declare function restrict(
  table: Table,
  conditions: readonly Condition[],
  use: 'select' | 'filtering' | 'view' | 'UPDATE' | 'DELETE',
): Restrictions;
export declare function bindPartitionKeys(
  table: Table,
  restrictions: Restrictions,
  bindings: Bindings,
): PartitionKey[];
export declare function bindClustering(
  table: Table,
  restrictions: Restrictions,
  bindings: Bindings,
): ClusteringSelection;
export declare function partitionKeyIndexes(table: Table, conditions: readonly Condition[]): number[];
export declare function viewFilter(
  schema: Schema,
  base: Table,
  relations: readonly Relation[],
): (value: (column: Column) => Value) => boolean;
