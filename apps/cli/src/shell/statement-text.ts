import { CqlSyntaxError, leadingKeywords, parse, type Statement } from '@cql-explain/grammar';

export function parsed(cql: string): Statement | CqlSyntaxError {
  try {
    return parse(cql);
  } catch (error) {
    if (error instanceof CqlSyntaxError) return error;
    throw error;
  }
}

export function isExplain(cql: string): boolean {
  return leadingKeywords(cql, 1)[0] === 'EXPLAIN';
}

export function onlyReads(cql: string): boolean {
  if (!isExplain(cql)) return /^(SELECT|DESC|DESCRIBE|LIST|USE)$/.test(leadingKeywords(cql, 1).join());
  const tree = parsed(cql);
  if (tree instanceof Error || tree.kind !== 'explain') return true;
  return !tree.options.analyze || tree.statement.kind === 'select';
}

/** It goes by looks and errs on the safe side, since a mistyped statement holds the password all the same. */
export function holdsPassword(text: string): boolean {
  if (/(^|;|\*\/)\s*LOGIN\b/im.test(text) || /\bWITH\s+(HASHED\s+)?PASS/i.test(text)) return true;
  return /['"‘“]|\$\$/.test(text) && /pas+wo?r?d|\b(CREATE|ALTER)\s+(ROLE|USER)\b/i.test(text);
}
