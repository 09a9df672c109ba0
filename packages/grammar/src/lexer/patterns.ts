// Regular expressions, as source text, for what the lexer and the script splitter must both step over.

export const STRING: string = "'[^']*(?:''[^']*)*'";
export const DOLLAR_STRING: string = '\\$\\$[^]*?\\$\\$';
export const QUOTED_NAME: string = '"[^"]*(?:""[^"]*)*"';
export const BLOCK_COMMENT: string = '/\\*[^]*?\\*/';
/** Without its line break. */
export const LINE_COMMENT: string = '(?:--|//)[^\\n\\r]*';
export const WORD: string = '[A-Za-z][A-Za-z0-9_]*';
