import type { CassandraStatement, Relation, Statement, Term, TypeNode } from '../ast/index.ts';
import { syntaxErrorAt } from '../errors.ts';
import { disambiguate } from '../lexer/disambiguate.ts';
import type { Token } from '../lexer/token.ts';
import { tokenize } from '../lexer/tokenize.ts';
import { PARSER_LIMITS } from '../limits.ts';
import { walk } from '../walk.ts';
import { evaluate } from './derivation.ts';
import { resolveExplain, type WrittenExplain } from './explain-options.ts';
import { mismatchError } from './mismatch.ts';
import { type Goal, recognize } from './recognize.ts';

/**
 * Parses one statement of Cassandra 5.0, or an EXPLAIN, or a grant of it. Final semicolons are optional.
 * @throws CqlSyntaxError
 */
export function parse(text: string): Statement {
  const tokens = tokenize(text);
  const goal = isAboutExplainGrants(tokens) ? 'explain_grant_only' : 'any_statement';
  const statement = parseAs<Statement | WrittenExplain>(goal, text, tokens);
  return statement.kind === 'written-explain' ? resolveExplain(statement, text, parseCassandra) : statement;
}

/** Like `parse`, but as stock Cassandra, to which EXPLAIN means nothing. */
export function parseCassandra(text: string): CassandraStatement {
  return parseAs('cassandra_only', text);
}

/** Parses a type, such as `map<text, frozen<address>>`. */
export function parseType(text: string): TypeNode {
  return parseAs('type_only', text);
}

/** Parses a value, such as `{'a': 1}` or `now()`. */
export function parseTerm(text: string): Term {
  return parseAs('term_only', text);
}

/** Parses what follows WHERE, which is how the schema tables keep a view's filter. */
export function parseRelations(text: string): readonly Relation[] {
  return parseAs('relations_only', text);
}

/** No table can be executed, so after EXECUTE ON a lone `explain` is not a table's name. */
function isAboutExplainGrants(tokens: readonly Token[]): boolean {
  const start = tokens.slice(0, 5).map((token) => token.keyword);
  return /^(GRANT|REVOKE|LIST) EXECUTE ON EXPLAIN (?!\.)/.test(start.join(' '));
}

function parseAs<Tree extends object>(goal: Goal, text: string, tokens: Token[] = tokenize(text)): Tree {
  const recognition = recognize(disambiguate(tokens), goal);
  if (recognition.kind === 'mismatch') throw mismatchError(text, tokens, goal, recognition);
  const tree = evaluate(recognition.derivation, tokens, text) as Tree;
  // Whoever reads the tree may then recurse without fear.
  if (tokens.length > PARSER_LIMITS.nesting) {
    walk(tree, (node, depth) => {
      if (depth <= PARSER_LIMITS.nesting) return;
      const reason = `the expression is nested deeper than the limit of ${PARSER_LIMITS.nesting} levels`;
      throw syntaxErrorAt(text, node.span.start, reason);
    });
  }
  return tree;
}
