import { StatementError } from '../errors.ts';
import type { Column } from '../schema/index.ts';
import type { Condition } from './where/condition.ts';

/** The real cause of a refusal, which Cassandra's own message often hides. */
export type RefusalReason =
  /** `columns` are those that neither the key nor one kind of index can serve. */
  | { readonly kind: 'needs-filtering'; readonly columns: readonly Column[] }
  | { readonly kind: 'partition-key-incomplete'; readonly missing: readonly Column[] }
  /** A partition key column has an operator other than = or IN. */
  | { readonly kind: 'partition-key-not-equal'; readonly columns: readonly Column[] }
  /** Clustering columns are restricted and the partition key is not. */
  | { readonly kind: 'clustering-without-partition-key'; readonly columns: readonly Column[] }
  | { readonly kind: 'clustering-skipped'; readonly column: Column; readonly skipped: Column }
  | { readonly kind: 'clustering-after-range'; readonly column: Column; readonly range: Column }
  | { readonly kind: 'clustering-with-static-selection'; readonly columns: readonly Column[] }
  | { readonly kind: 'conflicting-conditions'; readonly columns: readonly Column[] }
  /** No table or index would allow it, as with `!=`, or `=` on a collection that is not frozen. */
  | { readonly kind: 'unsupported-condition'; readonly condition: Condition }
  | { readonly kind: 'multi-column-filter'; readonly columns: readonly Column[] }
  | { readonly kind: 'like-without-index'; readonly column: Column }
  | { readonly kind: 'index-with-key-in'; readonly columns: readonly Column[] }
  /** SAI cannot combine IN with other columns above consistency ONE. */
  | { readonly kind: 'index-with-in-filter'; readonly column: Column }
  | { readonly kind: 'order-without-partition-key'; readonly columns: readonly Column[] }
  | { readonly kind: 'order-with-index'; readonly columns: readonly Column[] }
  | { readonly kind: 'order-not-clustering'; readonly column: Column }
  | { readonly kind: 'order-out-of-sequence'; readonly column: Column; readonly expected: Column | undefined }
  | { readonly kind: 'order-mixed-directions'; readonly columns: readonly Column[] }
  | { readonly kind: 'order-with-paged-in'; readonly columns: readonly Column[] }
  | { readonly kind: 'ann-without-index'; readonly column: Column }
  | { readonly kind: 'ann-with-filter'; readonly columns: readonly Column[] }
  | { readonly kind: 'ann-limit'; readonly maximum: number }
  | { readonly kind: 'ann-unsupported'; readonly column: Column }
  | { readonly kind: 'distinct'; readonly columns: readonly Column[] }
  | { readonly kind: 'group-by'; readonly columns: readonly Column[] }
  | { readonly kind: 'per-partition-limit' }
  | { readonly kind: 'consistency' };

export interface Refusal {
  /** Cassandra's own words. */
  readonly message: string;
  readonly reason: RefusalReason;
}

/** An `invalid` error for a well-formed statement. */
export class RefusalError extends StatementError implements Refusal {
  readonly reason: RefusalReason;

  constructor(message: string, reason: RefusalReason) {
    super('invalid', message);
    this.reason = reason;
  }
}

export function throwIfRefused(refusal: Refusal | undefined): void {
  if (refusal) throw new RefusalError(refusal.message, refusal.reason);
}
