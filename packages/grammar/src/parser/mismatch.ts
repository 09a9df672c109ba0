import { type CqlSyntaxError, syntaxErrorAt } from '../errors.ts';
import { isName } from '../lexer/disambiguate.ts';
import { RESERVED } from '../lexer/keywords.ts';
import type { Token } from '../lexer/token.ts';
import { type Goal, type Recognition, recognize } from './recognize.ts';
import { END_LABEL, NAME_LABEL, VALUE_LABEL } from './terminals.ts';

type Mismatch = Extract<Recognition, { kind: 'mismatch' }>;

/** Ways to start a value, which "a value" already covers. */
const VALUE_STARTS = /^(?:'[-([{?:]'|NULL|CAST|COUNT|TTL|WRITETIME|MAXWRITETIME)$/;
const TYPE_STARTS = /^(?:LIST|SET|MAP|TUPLE|VECTOR|FROZEN|a string)$/;

export function mismatchError(
  text: string,
  tokens: readonly Token[],
  goal: Goal,
  mismatch: Mismatch,
): CqlSyntaxError {
  const misquoted = findMisquotedValue(tokens, goal, mismatch.tokenIndex);
  if (misquoted) {
    const what = misquoted.type === 'word' ? 'the name' : 'the double-quoted name';
    const reason = `expected a value but found ${what} ${excerpt(text, misquoted)}; use single quotes for text`;
    return syntaxErrorAt(text, misquoted.start, reason, [VALUE_LABEL]);
  }
  const token = tokens[mismatch.tokenIndex];
  const expected = summarize(mismatch.expected);
  const reserved = token && RESERVED.has(token.keyword) && expected.includes(NAME_LABEL);
  const hint = reserved ? ', a reserved word, which needs double quotes to be a name' : '';
  const reason = `expected ${alternatives(expected)} but found ${describe(text, token)}${hint}`;
  return syntaxErrorAt(text, token?.start ?? text.length, reason, expected);
}

/**
 * A name where the parser would have got further with a string. Where a value belongs, a name can
 * still start a function call, so the parser may only stop one token later.
 */
function findMisquotedValue(tokens: readonly Token[], goal: Goal, stuckAt: number): Token | undefined {
  for (const index of [stuckAt - 1, stuckAt]) {
    const token = tokens[index];
    if (!token || !(token.type === 'quotedName' || (index < stuckAt && isName(token)))) continue;
    const asString: Token = { ...token, type: 'string', keyword: '' };
    const retry = recognize(
      tokens
        .slice(0, stuckAt + 1)
        .with(index, asString)
        .concat(STOP),
      goal,
    );
    if (retry.kind === 'mismatch' && retry.tokenIndex > stuckAt) return token;
  }
  return undefined;
}

/** Matches nothing, and so ends a retry. */
const STOP: Token = { type: 'symbol', value: '', keyword: '', start: 0, end: 0 };

function summarize(labels: readonly string[]): readonly string[] {
  const covered = (label: string): boolean =>
    (labels.includes(VALUE_LABEL) && VALUE_STARTS.test(label)) ||
    (labels.includes('a type') && TYPE_STARTS.test(label)) ||
    (labels.includes(END_LABEL) && label === "';'");
  const rank = (label: string): number =>
    label === END_LABEL ? 3 : label[0] === "'" ? 2 : label < 'a' ? 1 : 0;
  return labels.filter((label) => !covered(label)).sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
}

export function alternatives(labels: readonly string[]): string {
  return labels.length > 1 ? `${labels.slice(0, -1).join(', ')} or ${labels.at(-1)}` : labels.join('');
}

function describe(text: string, token: Token | undefined): string {
  if (!token || token.type === 'end') return END_LABEL;
  // A string may be a password, and messages end up in logs.
  if (token.type === 'string') return 'a string';
  return token.type === 'symbol' ? `'${token.value}'` : excerpt(text, token);
}

function excerpt(text: string, { start, end }: Token): string {
  const shown = text.slice(start, Math.min(end, start + 40)).replace(/\p{C}/gu, '\uFFFD');
  return end - start > 40 ? `${shown}…` : shown;
}
