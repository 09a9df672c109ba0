import type { Column } from '../../schema/index.ts';
import type { Condition } from './condition.ts';

/** All that a WHERE clause says about one column, or about adjacent clustering columns as a tuple. */
export interface Restriction {
  readonly kind: 'equal' | 'in' | 'range' | 'contains' | 'like';
  readonly columns: readonly [Column, ...Column[]];
  readonly tuple: boolean;
  /** One, but for the two ends of a range and several CONTAINS. */
  readonly conditions: readonly Condition[];
}

/** Key columns are in key order, the others by name. */
export interface Restrictions {
  readonly partitionKey: readonly Restriction[];
  readonly token: Restriction | undefined;
  readonly clustering: readonly Restriction[];
  readonly others: readonly Restriction[];
}
