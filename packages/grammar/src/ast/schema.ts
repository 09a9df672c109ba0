import type { QualifiedName, SyntaxNode } from './node.ts';
import type { Property, Renaming } from './tables.ts';
import type { Term } from './terms.ts';
import type { TypeNode } from './types.ts';

export interface UseStatement extends SyntaxNode {
  readonly kind: 'use';
  readonly keyspace: string;
}

export interface CreateKeyspaceStatement extends SyntaxNode {
  readonly kind: 'create-keyspace';
  readonly ifNotExists: boolean;
  readonly keyspace: string;
  readonly properties: readonly Property[];
}

export interface AlterKeyspaceStatement extends SyntaxNode {
  readonly kind: 'alter-keyspace';
  readonly ifExists: boolean;
  readonly keyspace: string;
  readonly properties: readonly Property[];
}

export interface DropKeyspaceStatement extends SyntaxNode {
  readonly kind: 'drop-keyspace';
  readonly ifExists: boolean;
  readonly keyspace: string;
}

export interface IndexTarget extends SyntaxNode {
  readonly kind: 'index-target';
  readonly column: string;
  /** Absent for a bare column name. */
  readonly part?: 'values' | 'keys' | 'entries' | 'full';
}

export interface CreateIndexStatement extends SyntaxNode {
  readonly kind: 'create-index';
  /** Whether the word CUSTOM was written. */
  readonly custom: boolean;
  readonly ifNotExists: boolean;
  readonly name?: string;
  readonly table: QualifiedName;
  readonly targets: readonly IndexTarget[];
  /** The class or alias after USING, such as `sai`. */
  readonly using?: string;
  readonly properties: readonly Property[];
}

export interface DropIndexStatement extends SyntaxNode {
  readonly kind: 'drop-index';
  readonly ifExists: boolean;
  readonly index: QualifiedName;
}

/** A field of a user-defined type, or a parameter of a function. */
export interface TypedName extends SyntaxNode {
  readonly kind: 'typed-name';
  readonly name: string;
  readonly type: TypeNode;
}

export interface CreateTypeStatement extends SyntaxNode {
  readonly kind: 'create-type';
  readonly ifNotExists: boolean;
  readonly type: QualifiedName;
  readonly fields: readonly TypedName[];
}

export type TypeChange = SyntaxNode &
  (
    | { readonly kind: 'add'; readonly ifNotExists: boolean; readonly field: TypedName }
    | { readonly kind: 'rename'; readonly ifExists: boolean; readonly renamings: readonly Renaming[] }
    | { readonly kind: 'change-type'; readonly field: string; readonly type: TypeNode }
  );

export interface AlterTypeStatement extends SyntaxNode {
  readonly kind: 'alter-type';
  readonly ifExists: boolean;
  readonly type: QualifiedName;
  readonly change: TypeChange;
}

export interface DropTypeStatement extends SyntaxNode {
  readonly kind: 'drop-type';
  readonly ifExists: boolean;
  readonly type: QualifiedName;
}

export interface CreateFunctionStatement extends SyntaxNode {
  readonly kind: 'create-function';
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly function: QualifiedName;
  readonly parameters: readonly TypedName[];
  readonly calledOnNullInput: boolean;
  readonly returns: TypeNode;
  readonly language: string;
  readonly body: string;
}

export interface CreateAggregateStatement extends SyntaxNode {
  readonly kind: 'create-aggregate';
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly function: QualifiedName;
  readonly argumentTypes: readonly TypeNode[];
  readonly stateFunction: string;
  readonly stateType: TypeNode;
  readonly finalFunction?: string;
  readonly initialCondition?: Term;
}

export interface DropFunctionStatement extends SyntaxNode {
  readonly kind: 'drop-function' | 'drop-aggregate';
  readonly ifExists: boolean;
  readonly function: QualifiedName;
  /** Absent where no parentheses were written. */
  readonly argumentTypes?: readonly TypeNode[];
}

export interface CreateTriggerStatement extends SyntaxNode {
  readonly kind: 'create-trigger';
  readonly ifNotExists: boolean;
  readonly name: string;
  readonly table: QualifiedName;
  readonly className: string;
}

export interface DropTriggerStatement extends SyntaxNode {
  readonly kind: 'drop-trigger';
  readonly ifExists: boolean;
  readonly name: string;
  readonly table: QualifiedName;
}

export type DescribeTarget = SyntaxNode &
  (
    | { readonly kind: 'cluster' | 'keyspaces' | 'tables' | 'types' | 'functions' | 'aggregates' }
    | { readonly kind: 'schema'; readonly full: boolean }
    | { readonly kind: 'keyspace'; readonly only: boolean; readonly keyspace?: string }
    /** `any` is a bare name: a keyspace, table, view or index, whichever has it. */
    | {
        readonly kind: 'table' | 'index' | 'view' | 'type' | 'function' | 'aggregate' | 'any';
        readonly name: QualifiedName;
      }
  );

export interface DescribeStatement extends SyntaxNode {
  readonly kind: 'describe';
  readonly target: DescribeTarget;
  readonly withInternals: boolean;
}
