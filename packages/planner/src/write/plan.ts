import type { BatchStatement, WriteStatement } from '@cql-explain/grammar';
import type { Table } from '../schema/index.ts';
import type { Restrictions } from '../select/index.ts';
import type { PreparedTerm, Variable } from '../terms/index.ts';
import type { Conditions } from './conditions.ts';
import type { Operation } from './operations.ts';

export type BatchType = BatchStatement['type'];

/** One INSERT, UPDATE or DELETE, alone or in a batch. */
export interface StatementPlan {
  readonly statement: WriteStatement;
  readonly table: Table;
  readonly restrictions: Restrictions;
  /** None for a DELETE of whole rows, and for an INSERT of a key alone. */
  readonly operations: readonly Operation[];
  readonly conditions: Conditions | undefined;
  readonly timestamp: PreparedTerm | undefined;
  readonly ttl: PreparedTerm | undefined;
  /**
   * For INSERT JSON. The restrictions and operations then have markers of their own, one for each
   * column of the table, which the JSON object fills.
   */
  readonly json: { readonly text: PreparedTerm; readonly omitted: 'null' | 'unset' } | undefined;
  readonly partitionKeyIndexes: readonly number[];
}

export interface WritePlan {
  /** Undefined for a statement on its own. */
  readonly batchType: BatchType | undefined;
  readonly statements: readonly StatementPlan[];
  /** A batch's own USING TIMESTAMP. */
  readonly timestamp: PreparedTerm | undefined;
  readonly variables: readonly Variable[];
  readonly partitionKeyIndexes: readonly number[];
}
