import { canNameType, NATIVE_TYPES, RESERVED } from './keywords.ts';
import type { Token } from './token.ts';

/**
 * In two places CQL can be read in two ways, and Cassandra decides by looking ahead. Marking those
 * tokens here leaves the grammar with exactly one parse.
 */
export function disambiguate(tokens: Token[]): Token[] {
  for (const [index, token] of tokens.entries()) {
    if (isSelectModifier(tokens, index)) {
      tokens[index] = { ...token, only: startsSelection(tokens[index + 1]) ? 'keyword' : 'name' };
    } else if (token.keyword === '(' && opensTypeHint(tokens, index)) {
      tokens[index] = { ...token, only: 'type-hint' };
    }
  }
  return tokens;
}

export function isName(token: Token | undefined): boolean {
  if (token?.type === 'quotedName') return token.value !== '';
  return token?.type === 'word' && token.only !== 'keyword' && !RESERVED.has(token.keyword);
}

/** JSON and DISTINCT are also legal as the name of the first column. A view takes neither modifier. */
function isSelectModifier(tokens: readonly Token[], index: number): boolean {
  const keyword = tokens[index]?.keyword;
  if ((keyword !== 'JSON' && keyword !== 'DISTINCT') || tokens[0]?.keyword === 'CREATE') return false;
  const previous = tokens[index - 1];
  return previous?.keyword === 'SELECT' || (keyword === 'DISTINCT' && previous?.only === 'keyword');
}

const SELECTION_STARTS = new Set(['*', '-', '(', '[', '{', '?', ':', 'NULL', 'TOKEN']);

function startsSelection(token: Token | undefined): boolean {
  if (!token || token.type === 'end') return false;
  return token.keyword === '' || isName(token) || SELECTION_STARTS.has(token.keyword);
}

/** In `(a) [1]` and `(a) AS b`, Cassandra takes `a` for a type and what follows for its value. */
function opensTypeHint(tokens: readonly Token[], open: number): boolean {
  const first = tokens[open + 1];
  const qualified = tokens[open + 2]?.keyword === '.' && isName(tokens[open + 3]);
  const close = open + (qualified ? 4 : 2);
  if (tokens[close]?.keyword !== ')') return false;
  if (!(first?.type === 'string' && !qualified) && !isTypeName(tokens[close - 1], qualified)) return false;
  if (qualified && !isName(first)) return false;
  const next = tokens[close + 1];
  return isName(next) || (next?.keyword === '[' && !opensSlice(tokens, close + 1));
}

function isTypeName(token: Token | undefined, qualified: boolean): boolean {
  if (token?.type !== 'word') return isName(token);
  return canNameType(token.keyword) || (!qualified && NATIVE_TYPES.has(token.keyword));
}

/** Whether a `..` stands between this `[` and its `]`. */
function opensSlice(tokens: readonly Token[], open: number): boolean {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    const keyword = tokens[index]?.keyword;
    if (keyword === '..') return true;
    if (keyword === '[') depth++;
    if (keyword === ']' && --depth === 0) break;
  }
  return false;
}
