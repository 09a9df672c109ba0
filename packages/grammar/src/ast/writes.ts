import type { QualifiedName, SyntaxNode } from './node.ts';
import type { ComparisonOperator, Relation, ValueList } from './relations.ts';
import type { Literal, Marker, Term } from './terms.ts';

/** `column`, `column[key]` or `column.field`: what a write sets, deletes or tests. */
export type ColumnPath = SyntaxNode &
  (
    | { readonly kind: 'column'; readonly column: string }
    | { readonly kind: 'element'; readonly column: string; readonly key: Term }
    | { readonly kind: 'field'; readonly column: string; readonly field: string }
  );

/** One entry after SET. */
export type Assignment = SyntaxNode &
  (
    | { readonly kind: 'set'; readonly target: ColumnPath; readonly value: Term }
    /** `c = c + value` or `c += value`. So is `c = c -1`, where the minus belongs to the number. */
    | { readonly kind: 'add'; readonly column: string; readonly value: Term }
    /** `c = c - value` or `c -= value`. */
    | { readonly kind: 'subtract'; readonly column: string; readonly value: Term }
    /** `c = value + c`. */
    | { readonly kind: 'prepend'; readonly column: string; readonly value: Term }
  );

/** One part of an IF clause. */
export type Condition = SyntaxNode &
  (
    | {
        readonly kind: 'comparison';
        readonly target: ColumnPath;
        readonly operator: ComparisonOperator | 'contains' | 'contains key';
        readonly value: Term;
      }
    | { readonly kind: 'in'; readonly target: ColumnPath; readonly values: ValueList | Marker }
  );

/** The USING clause. Where an option is written twice, the last one counts, as in Cassandra. */
export interface UsingOptions {
  readonly timestamp?: Literal | Marker;
  readonly ttl?: Literal | Marker;
}

/** The grammar does not require as many values as columns. */
export interface InsertValues extends SyntaxNode {
  readonly kind: 'values';
  readonly columns: readonly string[];
  readonly values: readonly Term[];
}

export interface InsertJson extends SyntaxNode {
  readonly kind: 'json';
  readonly json: Literal | Marker;
  /** What becomes of the columns that the JSON leaves out; `null` where no DEFAULT was written. */
  readonly omitted: 'null' | 'unset';
}

export interface InsertStatement extends SyntaxNode, UsingOptions {
  readonly kind: 'insert';
  readonly table: QualifiedName;
  readonly row: InsertValues | InsertJson;
  readonly ifNotExists: boolean;
}

export interface UpdateStatement extends SyntaxNode, UsingOptions {
  readonly kind: 'update';
  readonly table: QualifiedName;
  readonly assignments: readonly Assignment[];
  readonly where: readonly Relation[];
  readonly ifExists: boolean;
  readonly conditions: readonly Condition[];
}

export interface DeleteStatement extends SyntaxNode {
  readonly kind: 'delete';
  /** Empty where whole rows are deleted. */
  readonly targets: readonly ColumnPath[];
  readonly table: QualifiedName;
  readonly timestamp?: Literal | Marker;
  readonly where: readonly Relation[];
  readonly ifExists: boolean;
  readonly conditions: readonly Condition[];
}

export type WriteStatement = InsertStatement | UpdateStatement | DeleteStatement;

export interface BatchStatement extends SyntaxNode, UsingOptions {
  readonly kind: 'batch';
  readonly type: 'logged' | 'unlogged' | 'counter';
  readonly statements: readonly WriteStatement[];
}
