import type * as ast from './ast/index.ts';
import type { Position } from './position.ts';

export type * from './ast/index.ts';
export { CqlSyntaxError } from './errors.ts';
export { type Position, positionAt } from './position.ts';

export interface PrintOptions {
  readonly redact?: boolean;
}
export interface ScriptStatement extends Position {
  readonly text: string;
  readonly terminated: boolean;
}
export declare function parse(text: string): ast.Statement;
export declare function parseCassandra(text: string): ast.CassandraStatement;
export declare function parseType(text: string): ast.TypeNode;
export declare function parseTerm(text: string): ast.Term;
export declare function parseRelations(text: string): readonly ast.Relation[];
export declare function markersOf(node: ast.SyntaxNode): readonly ast.Marker[];
export declare function print(statement: ast.Statement, options?: PrintOptions): string;
export declare function printTerm(term: ast.Term, options?: PrintOptions): string;
export declare function printSelector(selector: ast.Selector, options?: PrintOptions): string;
export declare function printRelation(relation: ast.Relation, options?: PrintOptions): string;
export declare function printType(type: ast.TypeNode): string;
export declare function quoteName(name: string): string;
export declare function quoteString(text: string): string;
export declare function splitScript(script: string): readonly ScriptStatement[];
export declare function leadingKeywords(text: string, count: number): readonly string[];
