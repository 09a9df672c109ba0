import type { QualifiedName, SyntaxNode } from './node.ts';
import type { Relation } from './relations.ts';
import type { SortDirection } from './select.ts';
import type { ResultColumn } from './selectors.ts';
import type { Literal, Term } from './terms.ts';
import type { TypeNode } from './types.ts';

/** `{'class': 'SimpleStrategy', 'replication_factor': 1}`. No key comes twice. */
export interface OptionMap extends SyntaxNode {
  readonly kind: 'option-map';
  readonly entries: readonly { readonly key: Literal; readonly value: Literal }[];
}

/** `name = value` after WITH. A bare keyword as the value becomes a string. No name comes twice. */
export interface Property extends SyntaxNode {
  readonly kind: 'property';
  readonly name: string;
  readonly value: Literal | OptionMap;
}

/** `MASKED WITH function(arguments)`. `MASKED WITH DEFAULT` is `system.mask_default()`. */
export interface ColumnMask extends SyntaxNode {
  readonly kind: 'mask';
  readonly function: QualifiedName;
  readonly arguments: readonly Term[];
}

export interface ColumnDefinition extends SyntaxNode {
  readonly kind: 'column-definition';
  readonly name: string;
  readonly type: TypeNode;
  readonly static: boolean;
  readonly mask?: ColumnMask;
}

export interface PrimaryKey extends SyntaxNode {
  readonly kind: 'primary-key';
  readonly partitionKey: readonly string[];
  readonly clustering: readonly string[];
}

export interface ClusteringOrder extends SyntaxNode {
  readonly kind: 'clustering-order';
  readonly column: string;
  readonly direction: SortDirection;
}

/** What follows WITH in CREATE TABLE and CREATE MATERIALIZED VIEW. */
export interface TableOptions {
  readonly properties: readonly Property[];
  readonly clusteringOrder: readonly ClusteringOrder[];
  readonly compactStorage: boolean;
}

export interface CreateTableStatement extends SyntaxNode, TableOptions {
  readonly kind: 'create-table';
  readonly ifNotExists: boolean;
  readonly table: QualifiedName;
  readonly columns: readonly ColumnDefinition[];
  /** Every PRIMARY KEY written, after a column or on its own. A valid table has exactly one. */
  readonly primaryKeys: readonly PrimaryKey[];
}

export interface Renaming extends SyntaxNode {
  readonly kind: 'renaming';
  readonly from: string;
  readonly to: string;
}

export type TableChange = SyntaxNode &
  (
    | { readonly kind: 'add'; readonly ifNotExists: boolean; readonly columns: readonly ColumnDefinition[] }
    | {
        readonly kind: 'drop';
        readonly ifExists: boolean;
        readonly columns: readonly string[];
        readonly timestamp?: Literal;
      }
    | { readonly kind: 'rename'; readonly ifExists: boolean; readonly renamings: readonly Renaming[] }
    | { readonly kind: 'change-type'; readonly column: string; readonly type: TypeNode }
    | {
        readonly kind: 'mask';
        readonly ifExists: boolean;
        readonly column: string;
        readonly mask: ColumnMask;
      }
    | { readonly kind: 'drop-mask'; readonly ifExists: boolean; readonly column: string }
    | { readonly kind: 'drop-compact-storage' }
    | { readonly kind: 'set-properties'; readonly properties: readonly Property[] }
  );

export interface AlterTableStatement extends SyntaxNode {
  readonly kind: 'alter-table';
  readonly ifExists: boolean;
  readonly table: QualifiedName;
  readonly change: TableChange;
}

export interface DropTableStatement extends SyntaxNode {
  readonly kind: 'drop-table';
  readonly ifExists: boolean;
  readonly table: QualifiedName;
}

export interface TruncateStatement extends SyntaxNode {
  readonly kind: 'truncate';
  readonly table: QualifiedName;
}

export interface CreateViewStatement extends SyntaxNode, TableOptions {
  readonly kind: 'create-view';
  readonly ifNotExists: boolean;
  readonly view: QualifiedName;
  readonly columns: readonly ResultColumn[] | '*';
  /** The base table. */
  readonly table: QualifiedName;
  readonly where: readonly Relation[];
  readonly primaryKey: PrimaryKey;
}

export interface AlterViewStatement extends SyntaxNode {
  readonly kind: 'alter-view';
  readonly ifExists: boolean;
  readonly view: QualifiedName;
  readonly properties: readonly Property[];
}

export interface DropViewStatement extends SyntaxNode {
  readonly kind: 'drop-view';
  readonly ifExists: boolean;
  readonly view: QualifiedName;
}
