export type * from './ast/index.ts';
export { CqlSyntaxError } from './errors.ts';
export { PARSER_LIMITS } from './limits.ts';
export { parse, parseCassandra, parseTerm, parseType } from './parser/parse.ts';
export { type Position, positionAt } from './position.ts';
export {
  type PrintOptions,
  printRelation,
  printTerm,
  printType,
} from './printer/expressions.ts';
export { quoteName, quoteString } from './printer/names.ts';
export { print } from './printer/print.ts';
export { leadingKeywords, type ScriptStatement, splitScript } from './script.ts';
export { markersOf } from './walk.ts';
