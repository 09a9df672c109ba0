import type { LiteralType, Span } from '../ast/index.ts';

export interface Token extends Span {
  readonly type: LiteralType | 'word' | 'quotedName' | 'symbol' | 'end';
  /** The text as written, but without the quotes and escapes of a string or a quoted name. */
  readonly value: string;
  /** What a quoted terminal of the grammar matches: a word in upper case, or a symbol. Otherwise empty. */
  readonly keyword: string;
  /** The one reading that its neighbours leave to a token that has two. */
  readonly only?: 'keyword' | 'type-hint';
}
