import type { QualifiedName, SyntaxNode } from './node.ts';

/** `varchar` is an alias, and always becomes `text`. */
export type NativeTypeName =
  | 'ascii'
  | 'bigint'
  | 'blob'
  | 'boolean'
  | 'counter'
  | 'date'
  | 'decimal'
  | 'double'
  | 'duration'
  | 'float'
  | 'inet'
  | 'int'
  | 'smallint'
  | 'text'
  | 'time'
  | 'timestamp'
  | 'timeuuid'
  | 'tinyint'
  | 'uuid'
  | 'varint';

/** A type as it was written. Nothing in it has been checked against a schema. */
export type TypeNode = SyntaxNode &
  (
    | { readonly kind: 'native'; readonly name: NativeTypeName }
    | { readonly kind: 'list'; readonly element: TypeNode }
    | { readonly kind: 'set'; readonly element: TypeNode }
    | { readonly kind: 'map'; readonly key: TypeNode; readonly value: TypeNode }
    | { readonly kind: 'tuple'; readonly elements: readonly TypeNode[] }
    | { readonly kind: 'vector'; readonly element: TypeNode; readonly dimension: number }
    | { readonly kind: 'frozen'; readonly type: TypeNode }
    | { readonly kind: 'udt'; readonly name: QualifiedName }
    | { readonly kind: 'custom'; readonly className: string }
  );
