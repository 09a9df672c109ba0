import moo from 'moo';
import { syntaxErrorAt } from '../errors.ts';
import { PARSER_LIMITS } from '../limits.ts';
import { describeRunOn, describeUnreadable } from './lexical-errors.ts';
import * as patterns from './patterns.ts';
import type { Token } from './token.ts';

/** moo takes no `i` flag. */
const anyCase = (source: string): string =>
  source.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

const WORD_END = '(?![A-Za-z0-9_])';
const ISO_TIME = 'T(?:\\d+H(?:\\d+M)?(?:\\d+S)?|\\d+M(?:\\d+S)?|\\d+S)';
const ISO_DATE = '(?:\\d+Y(?:\\d+M)?(?:\\d+D)?|\\d+M(?:\\d+D)?|\\d+D)';
const ISO_DURATION = `P(?:\\d+W|${ISO_DATE}(?:${ISO_TIME})?|${ISO_TIME})`;

// The first rule that matches wins, so each comes before those that match a prefix of it.
const lexer = moo.compile({
  blank: {
    match: new RegExp(`[ \\t\\n\\r]+|${patterns.LINE_COMMENT}[\\n\\r]|${patterns.BLOCK_COMMENT}`),
    lineBreaks: true,
  },
  unclosedComment: /--|\/\/|\/\*/,
  string: { match: new RegExp(`${patterns.STRING}|${patterns.DOLLAR_STRING}`), lineBreaks: true },
  quotedName: { match: new RegExp(patterns.QUOTED_NAME), lineBreaks: true },
  uuid: /[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}/,
  hex: /0[xX][0-9a-fA-F]*/,
  duration: [
    new RegExp(`-?(?:\\d+(?:${anyCase('mo|ms|us|µs|ns|y|w|d|h|m|s')})){1,100}`),
    /-?P\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/,
    new RegExp(`-${ISO_DURATION}|${ISO_DURATION}${WORD_END}`),
  ],
  float: [
    // In a slice, `1..2` is two integers and `1...2` starts with the float `1.`.
    /-?\d+(?:\.(?=\.\.)|\.(?!\.)\d*(?:[eE][+-]?\d+)?|[eE][+-]?\d+)/,
    new RegExp(`-(?:${anyCase('nan|infinity')})|(?:${anyCase('nan|infinity')})${WORD_END}`),
  ],
  integer: /-?\d+/,
  boolean: new RegExp(`(?:${anyCase('true|false')})${WORD_END}`),
  symbol: /expr\(|\.\.|[<>!+-]=|[-+*/%=<>()[\]{},.:;?]/,
  word: new RegExp(patterns.WORD),
  unreadable: moo.error,
});

const SYNONYMS = new Map([
  ['COLUMNFAMILY', 'TABLE'],
  ['COLUMNFAMILIES', 'TABLES'],
]);
const BRACKETS = new Map([
  ...['(', '[', '{', 'expr('].map((open) => [open, 1] as const),
  ...[')', ']', '}'].map((close) => [close, -1] as const),
]);

/** The tokens of a statement, without blanks and comments, and with an `end` token last. */
export function tokenize(text: string): Token[] {
  if (text.length > PARSER_LIMITS.characters) {
    const reason = `the statement is longer than the limit of ${PARSER_LIMITS.characters} characters`;
    throw syntaxErrorAt(text, 0, reason);
  }
  const tokens: Token[] = [];
  let depth = 0;
  try {
    for (const match of lexer.reset(text)) {
      if (match.type === 'blank') continue;
      const token = rejoin(toToken(match), tokens, text);
      if (!token) throw syntaxErrorAt(text, match.offset, describeUnreadable(text, match.offset));
      depth += BRACKETS.get(token.keyword) ?? 0;
      const problem = describeRunOn(token, text) ?? describeExcess(tokens.push(token), depth);
      if (problem) throw syntaxErrorAt(text, token.start, problem);
    }
  } finally {
    // The lexer is shared, and would keep the text alive.
    lexer.reset('');
  }
  const end = tokens.at(-1)?.end ?? text.length;
  tokens.push({ type: 'end', value: '', keyword: '', start: end, end });
  return tokens;
}

/** Takes back the last token where this one is the next piece of the same string or quoted name. */
function rejoin(token: Token | undefined, tokens: Token[], text: string): Token | undefined {
  const last = tokens.at(-1);
  if (!token || last?.end !== token.start) return token;
  const quote = text.charAt(token.start);
  if ((quote !== "'" && quote !== '"') || text[last.start] !== quote) return token;
  tokens.pop();
  return { ...last, value: last.value + quote + token.value, end: token.end };
}

function describeExcess(tokens: number, depth: number): string | undefined {
  if (tokens > PARSER_LIMITS.tokens) {
    return `the statement has more than the limit of ${PARSER_LIMITS.tokens} tokens`;
  }
  if (depth > PARSER_LIMITS.nesting) {
    return `brackets are nested deeper than the limit of ${PARSER_LIMITS.nesting} levels`;
  }
  return undefined;
}

function toToken({ type, text, offset: start }: moo.Token): Token | undefined {
  const end = start + text.length;
  switch (type) {
    case 'word': {
      const upper = text.toUpperCase();
      return { type, value: text, keyword: SYNONYMS.get(upper) ?? upper, start, end };
    }
    case 'symbol':
      return { type, value: text, keyword: text, start, end };
    case 'string':
    case 'quotedName':
      return { type, value: unquote(text), keyword: '', start, end };
    case 'float': {
      const value = text.replace(/nan/i, 'NaN').replace(/infinity/i, 'Infinity');
      return { type, value, keyword: '', start, end };
    }
    case 'uuid':
    case 'hex':
    case 'duration':
    case 'integer':
    case 'boolean':
      return { type, value: text, keyword: '', start, end };
    default:
      return undefined;
  }
}

function unquote(text: string): string {
  const quote = text.charAt(0);
  return quote === '$' ? text.slice(2, -2) : text.slice(1, -1).replaceAll(quote + quote, quote);
}
