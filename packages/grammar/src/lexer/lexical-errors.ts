import type { Token } from './token.ts';

const UNCLOSED: readonly (readonly [RegExp, string])[] = [
  [/^'/, "this string has no closing '"],
  [/^"/, 'this quoted name has no closing "'],
  [/^\$\$/, 'this string has no closing $$'],
  [/^\/\*/, 'this comment has no closing */'],
  [/^(--|\/\/)/, 'Cassandra needs a line break after this comment'],
];

/** Why no token starts at this offset. */
export function describeUnreadable(text: string, offset: number): string {
  const start = text.slice(offset, offset + 2);
  const unclosed = UNCLOSED.find(([opening]) => opening.test(start));
  if (unclosed) return unclosed[1];

  const code = start.codePointAt(0) ?? 0;
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  if (/[‘’‚‛“”„‟]/.test(character)) {
    return `found the curly quote ${character} (${number}); use straight quotes, ' for a value and " for a name`;
  }
  if (character === '`') return 'found a backtick; CQL puts names in double quotes';
  if (character === '#') return "found '#'; CQL comments start with --, // or /*";
  if (/[\p{L}_]/u.test(character)) {
    return `found '${character}' (${number}); a name needs double quotes unless it is an ASCII letter followed by ASCII letters, digits and _`;
  }
  return /[\p{C}\p{Z}]/u.test(character)
    ? `found the invisible character ${number}`
    : `found the unexpected character '${character}' (${number})`;
}

/**
 * Cassandra's lexer never backs up. Where a token and the character after it look like the start of
 * a longer token, it fails instead of reading two: `-name` is a broken `-NaN`.
 */
export function describeRunOn(token: Token, text: string): string | undefined {
  const next = text.charAt(token.end);
  if (token.keyword === '-') {
    return /[nNiIP]/.test(next) ? `Cassandra needs a space between '-' and '${next}'` : undefined;
  }
  if (token.type === 'symbol' || token.type === 'string' || token.type === 'quotedName') return undefined;
  if (!/[\wµ-]/.test(next)) return undefined;

  const started = startedToken(token, next);
  return started && `'${token.value.slice(0, 40)}${next}' starts like ${started}, but is not one`;
}

function startedToken({ type, value }: Token, next: string): string | undefined {
  if (type === 'integer' || (type === 'float' && /^[-\d.]+$/.test(value))) {
    if (/[eE]/.test(next)) return 'a number with an exponent';
  }
  if (type === 'integer' && /[uUnNµ]/.test(next)) return 'a duration';
  if (type === 'duration' && /^-?\d/.test(value) && /\d/.test(next)) return 'a duration';
  if (type === 'duration' && /^-P[\dYMD]+$/.test(value) && next === 'T') return 'a duration';
  if (type === 'word' && /^P\d{4}$/.test(value) && next === '-') return 'a duration';
  return /^(?:[\da-f]{2,8}|[\da-f]{8}-)$/i.test(value + next) ? 'a UUID' : undefined;
}
