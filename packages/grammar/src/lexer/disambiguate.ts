import { PARSER_LIMITS } from '../limits.ts';
import { canNameType, NATIVE_TYPES, RESERVED } from './keywords.ts';
import type { Token } from './token.ts';

/**
 * In two places CQL can be read in two ways, of which Cassandra takes the first. Marking those
 * tokens here leaves the grammar with exactly one parse.
 */
export function disambiguate(tokens: Token[]): Token[] {
  for (const [index, token] of tokens.entries()) {
    if (isSelectModifier(tokens, index)) tokens[index] = { ...token, only: 'keyword' };
    else if (token.keyword === '(' && opensTypeHint(tokens, index))
      tokens[index] = { ...token, only: 'type-hint' };
  }
  return tokens;
}

export function isName(token: Token | undefined): boolean {
  if (token?.type === 'quotedName') return token.value !== '';
  return token?.type === 'word' && token.only !== 'keyword' && !RESERVED.has(token.keyword);
}

/** In `SELECT json - 1` and `SELECT distinct [1]`, the word is not a column. A view takes neither modifier. */
function isSelectModifier(tokens: readonly Token[], index: number): boolean {
  const keyword = tokens[index]?.keyword;
  if ((keyword !== 'JSON' && keyword !== 'DISTINCT') || tokens[0]?.keyword === 'CREATE') return false;
  const select = keyword === 'DISTINCT' && tokens[index - 1]?.keyword === 'JSON' ? index - 2 : index - 1;
  const next = tokens[index + 1]?.keyword;
  return (
    tokens[select]?.keyword === 'SELECT' && (next === '*' || next === '-' || opensList(tokens, index + 1))
  );
}

/** In `(a) [1]` and `{(a) :b}`, `a` is a type, and what follows is its value. */
function opensTypeHint(tokens: readonly Token[], open: number): boolean {
  const first = tokens[open + 1];
  const qualified = isName(first) && tokens[open + 2]?.keyword === '.';
  const close = open + (qualified ? 4 : 2);
  if (tokens[close]?.keyword !== ')') return false;
  if (first?.type !== 'string' && !isTypeName(tokens[close - 1], qualified)) return false;
  const [next, afterNext] = [tokens[close + 1], tokens[close + 2]];
  return (
    opensList(tokens, close + 1) ||
    (next?.keyword === ':' && isName(afterNext)) ||
    (next?.keyword === 'AS' && afterNext?.keyword === 'AS')
  );
}

function isTypeName(token: Token | undefined, qualified: boolean): boolean {
  if (token?.type !== 'word') return isName(token);
  return canNameType(token.keyword) || (!qualified && NATIVE_TYPES.has(token.keyword));
}

/** Whether this is a `[` that could open a list: one with no `..` of its own, as a slice has. */
function opensList(tokens: readonly Token[], open: number): boolean {
  if (tokens[open]?.keyword !== '[') return false;
  let depth = 0;
  for (let index = open; index < tokens.length && depth <= PARSER_LIMITS.nesting; index++) {
    const keyword = tokens[index]?.keyword;
    if (keyword === '..' && depth === 1) return false;
    if (keyword === '[') depth++;
    if (keyword === ']' && --depth === 0) break;
  }
  return true;
}
