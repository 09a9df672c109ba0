import type { QualifiedName, SyntaxNode } from './node.ts';
import type { Relation } from './relations.ts';
import type { ResultColumn, Selector } from './selectors.ts';
import type { Literal, Marker, Term } from './terms.ts';

export type SortDirection = 'asc' | 'desc';

/** `column [ANN OF vector] [ASC | DESC]`. */
export interface Ordering extends SyntaxNode {
  readonly kind: 'ordering';
  readonly column: string;
  readonly annOf?: Term;
  /** `asc` where none was written. */
  readonly direction: SortDirection;
}

export interface SelectStatement extends SyntaxNode {
  readonly kind: 'select';
  readonly json: boolean;
  readonly distinct: boolean;
  readonly columns: readonly ResultColumn[] | '*';
  readonly table: QualifiedName;
  readonly where: readonly Relation[];
  readonly groupBy: readonly Selector[];
  readonly orderBy: readonly Ordering[];
  readonly perPartitionLimit?: Literal | Marker;
  readonly limit?: Literal | Marker;
  readonly allowFiltering: boolean;
}
