import type { QualifiedName, SyntaxNode } from './node.ts';
import type { NativeTypeName, TypeNode } from './types.ts';

export type LiteralType = 'string' | 'integer' | 'float' | 'boolean' | 'duration' | 'uuid' | 'hex';

export interface Literal extends SyntaxNode {
  readonly kind: 'literal';
  readonly type: LiteralType;
  /**
   * As written, sign and `0x` included, so that no precision is lost. A string has lost its quotes
   * and escapes. The special floats are always spelled `NaN`, `-NaN`, `Infinity` and `-Infinity`.
   */
  readonly text: string;
}

export interface NullLiteral extends SyntaxNode {
  readonly kind: 'null';
}

/** `?` or `:name`. */
export interface Marker extends SyntaxNode {
  readonly kind: 'marker';
  /** Which bound value it takes, from 0. Markers count in text order, a repeated name each time. */
  readonly index: number;
  readonly name?: string;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';

/** `[a, b]`: a list or a vector. */
export interface ListOf<Item> extends SyntaxNode {
  readonly kind: 'list';
  readonly elements: readonly Item[];
}

/** `{a, b}`. An empty `{}` is a set here, although it also stands for an empty map. */
export interface SetOf<Item> extends SyntaxNode {
  readonly kind: 'set';
  readonly elements: readonly Item[];
}

export interface MapOf<Item> extends SyntaxNode {
  readonly kind: 'map';
  readonly entries: readonly { readonly key: Item; readonly value: Item }[];
}

/** `(a, b)`. Plain parentheses, `(a)`, are a tuple of one: only the receiving type tells them apart. */
export interface TupleOf<Item> extends SyntaxNode {
  readonly kind: 'tuple';
  readonly elements: readonly Item[];
}

/** A function call. `token(…)` is one too. */
export interface CallOf<Item> extends SyntaxNode {
  readonly kind: 'call';
  readonly function: QualifiedName;
  readonly arguments: readonly Item[];
}

export interface ArithmeticOf<Item> extends SyntaxNode {
  readonly kind: 'arithmetic';
  readonly operator: ArithmeticOperator;
  readonly left: Item;
  readonly right: Item;
}

/** `-a`. A minus that touches a number is part of that literal instead. */
export interface NegationOf<Item> extends SyntaxNode {
  readonly kind: 'negation';
  readonly operand: Item;
}

/** `CAST(a AS type)`: converts the value. */
export interface CastOf<Item> extends SyntaxNode {
  readonly kind: 'cast';
  readonly operand: Item;
  readonly type: NativeTypeName;
}

/** `(type) a`: says which type is meant, and converts nothing. */
export interface TypeHintOf<Item> extends SyntaxNode {
  readonly kind: 'type-hint';
  readonly type: TypeNode;
  readonly operand: Item;
}

/** `{field: a}`. */
export interface UdtLiteral extends SyntaxNode {
  readonly kind: 'udt';
  readonly fields: readonly { readonly name: string; readonly value: Term }[];
}

/** An expression that names no column. */
export type Term =
  | Literal
  | NullLiteral
  | Marker
  | ListOf<Term>
  | SetOf<Term>
  | MapOf<Term>
  | TupleOf<Term>
  | UdtLiteral
  | CallOf<Term>
  | ArithmeticOf<Term>
  | NegationOf<Term>
  | CastOf<Term>
  | TypeHintOf<Term>;
