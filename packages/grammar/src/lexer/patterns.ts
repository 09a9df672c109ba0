// Regular expressions, as source text, for what the lexer and the script splitter must both step over.

// An unbounded repeat would overflow the matcher's stack, so text with very many escaped quotes
// matches as several pieces that touch.
export const STRING: string = "(?:'[^']*'){1,1000}";
export const DOLLAR_STRING: string = '\\$\\$[^]*?\\$\\$';
export const QUOTED_NAME: string = '(?:"[^"]*"){1,1000}';
export const BLOCK_COMMENT: string = '/\\*[^]*?\\*/';
/** Without its line break. */
export const LINE_COMMENT: string = '(?:--|//)[^\\n\\r]*';
export const WORD: string = '[A-Za-z][A-Za-z0-9_]*';
