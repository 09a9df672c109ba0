import type { SyntaxNode } from './node.ts';
import type { CreateIndexStatement, DropIndexStatement } from './schema.ts';
import type { SelectStatement } from './select.ts';
import type { BatchStatement, WriteStatement } from './writes.ts';

export type ExplainFormat = 'text' | 'json' | 'yaml' | 'xml';

/** One `ASSUME '…'`. */
export interface Assumption extends SyntaxNode {
  readonly kind: 'assumption';
  /** The content of the string. */
  readonly text: string;
  /** Its spans count from the start of `text`. */
  readonly statement: CreateIndexStatement | DropIndexStatement;
}

/** Each option is absent where it was not written. */
export interface ExplainOptions {
  readonly analyze?: boolean;
  readonly verbose?: boolean;
  readonly costs?: boolean;
  readonly timing?: boolean;
  readonly summary?: boolean;
  readonly settings?: boolean;
  readonly genericPlan?: boolean;
  readonly advice?: boolean;
  readonly redact?: boolean;
  readonly format?: ExplainFormat;
  readonly timeoutMs?: number;
  readonly assume?: readonly Assumption[];
}

export type ExplainableStatement = SelectStatement | WriteStatement | BatchStatement;

export interface ExplainStatement extends SyntaxNode {
  readonly kind: 'explain';
  readonly options: ExplainOptions;
  /** Its span gives its original text. EXPLAIN has no markers of its own, so their indexes hold. */
  readonly statement: ExplainableStatement;
}

/** `GRANT EXECUTE ON EXPLAIN [ANALYZE] TO grantee`, or the REVOKE that undoes it. */
export interface ExplainGrantStatement extends SyntaxNode {
  readonly kind: 'grant-explain' | 'revoke-explain';
  readonly analyze: boolean;
  readonly grantee: string;
}

/** `LIST EXECUTE ON EXPLAIN [ANALYZE] [OF role]`. */
export interface ListExplainGrantsStatement extends SyntaxNode {
  readonly kind: 'list-explain-grants';
  readonly analyze: boolean;
  readonly of?: string;
}
