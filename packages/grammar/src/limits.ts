/** Past one of these, parsing stops with a `CqlSyntaxError` that names it. */
export const PARSER_LIMITS: {
  readonly characters: number;
  readonly tokens: number;
  /** Levels of brackets, and levels of the tree: each operator in `a + b + c` adds one. */
  readonly nesting: number;
} = Object.freeze({ characters: 16 * 1024 * 1024, tokens: 150_000, nesting: 200 });
