import type { QualifiedName, SyntaxNode } from './node.ts';
import type { Marker, Term, TupleOf } from './terms.ts';

export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=';

/** `column operator value`. */
export interface ColumnRelation extends SyntaxNode {
  readonly kind: 'column';
  readonly column: string;
  readonly operator: ComparisonOperator | 'like' | 'contains' | 'contains key';
  readonly value: Term;
}

/** The `(a, b)` after IN. It may be empty. */
export interface ValueList<Item = Term> extends SyntaxNode {
  readonly kind: 'values';
  readonly elements: readonly Item[];
}

/** `column IN (a, b)`, or `column IN ?` with the whole list bound. */
export interface InRelation extends SyntaxNode {
  readonly kind: 'in';
  readonly column: string;
  readonly values: ValueList | Marker;
}

/** `column[key] operator value`. */
export interface ElementRelation extends SyntaxNode {
  readonly kind: 'element';
  readonly column: string;
  readonly key: Term;
  readonly operator: ComparisonOperator;
  readonly value: Term;
}

export interface NotNullRelation extends SyntaxNode {
  readonly kind: 'is-not-null';
  readonly column: string;
}

/** `token(a, b) operator value`. */
export interface TokenRelation extends SyntaxNode {
  readonly kind: 'token';
  readonly columns: readonly string[];
  readonly operator: ComparisonOperator;
  readonly value: Term;
}

/** `(a, b) operator (1, 2)`. */
export interface TupleRelation extends SyntaxNode {
  readonly kind: 'tuple';
  readonly columns: readonly string[];
  readonly operator: ComparisonOperator;
  readonly value: TupleOf<Term> | Marker;
}

/** `(a, b) IN ((1, 2), (3, 4))`, `(a, b) IN (?, ?)` or `(a, b) IN ?`. */
export interface TupleInRelation extends SyntaxNode {
  readonly kind: 'tuple-in';
  readonly columns: readonly string[];
  readonly values: ValueList<TupleOf<Term> | Marker> | Marker;
}

/** `expr(index, value)`, which only a custom index understands. */
export interface IndexExpression extends SyntaxNode {
  readonly kind: 'index-expression';
  readonly index: QualifiedName;
  readonly value: Term;
}

/** One part of a WHERE clause. Parentheses around it leave no trace in the tree. */
export type Relation =
  | ColumnRelation
  | InRelation
  | ElementRelation
  | NotNullRelation
  | TokenRelation
  | TupleRelation
  | TupleInRelation
  | IndexExpression;
