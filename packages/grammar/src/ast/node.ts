/** Where a node stands in the parsed text: `text.slice(start, end)` is its source. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * What every node has. Names in the tree are as Cassandra stores them: unquoted names are in
 * lower case, and quoted names have lost their quotes.
 */
export interface SyntaxNode {
  readonly span: Span;
}

/** The name of a table, view, index, type or function, with its keyspace if one was written. */
export interface QualifiedName extends SyntaxNode {
  readonly kind: 'name';
  readonly keyspace?: string;
  readonly name: string;
}
