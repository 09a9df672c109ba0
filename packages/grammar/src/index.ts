export type * from './ast/index.ts';
export { CqlSyntaxError } from './errors.ts';
export { PARSER_LIMITS } from './limits.ts';
export { parse, parseCassandra, parseRelations, parseTerm, parseType } from './parser/parse.ts';
export { type Position, positionAt } from './position.ts';
export {
  type PrintOptions,
  printRelation,
  printTerm,
  printType,
} from './printer/expressions.ts';
export { quoteName, quoteString } from './printer/names.ts';
export { print } from './printer/print.ts';
export { leadingKeywords, nextStatement, type ScriptStatement, splitScript } from './script.ts';
export { isSchemaStatement } from './statement-groups.ts';
export { callsOf, markersOf } from './walk.ts';
