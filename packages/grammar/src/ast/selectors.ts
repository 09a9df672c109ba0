import type { SyntaxNode } from './node.ts';
import type {
  ArithmeticOf,
  CallOf,
  CastOf,
  ListOf,
  Literal,
  MapOf,
  Marker,
  NegationOf,
  NullLiteral,
  SetOf,
  Term,
  TupleOf,
  TypeHintOf,
} from './terms.ts';

export interface ColumnSelector extends SyntaxNode {
  readonly kind: 'column';
  readonly name: string;
}

/** `target.field`. */
export interface FieldSelector extends SyntaxNode {
  readonly kind: 'field';
  readonly target: Selector;
  readonly field: string;
}

/** `target[key]`. */
export interface ElementSelector extends SyntaxNode {
  readonly kind: 'element';
  readonly target: Selector;
  readonly key: Term;
}

/** `target[from..to]`, with at least one of the bounds. */
export interface SliceSelector extends SyntaxNode {
  readonly kind: 'slice';
  readonly target: Selector;
  readonly from?: Term;
  readonly to?: Term;
}

/** `count(*)`. `count(1)` and `count(column)` are calls. */
export interface CountRowsSelector extends SyntaxNode {
  readonly kind: 'count-rows';
}

/** `WRITETIME(target)`, `MAXWRITETIME(target)` or `TTL(target)`, of a column or a part of one. */
export interface CellMetadataSelector extends SyntaxNode {
  readonly kind: 'cell-metadata';
  readonly property: 'writetime' | 'maxwritetime' | 'ttl';
  readonly target: Selector;
}

/**
 * An expression over a row's columns. `{field: a}` is a map whose key is a column here: only the
 * receiving type shows that a UDT was meant.
 */
export type Selector =
  | ColumnSelector
  | FieldSelector
  | ElementSelector
  | SliceSelector
  | CountRowsSelector
  | CellMetadataSelector
  | Literal
  | NullLiteral
  | Marker
  | ListOf<Selector>
  | SetOf<Selector>
  | MapOf<Selector>
  | TupleOf<Selector>
  | CallOf<Selector>
  | ArithmeticOf<Selector>
  | NegationOf<Selector>
  | CastOf<Selector>
  | TypeHintOf<Selector>;

/** One entry between SELECT and FROM. */
export interface ResultColumn extends SyntaxNode {
  readonly kind: 'result-column';
  readonly selector: Selector;
  readonly alias?: string;
}
