const TOKEN =
  /(?:--|\/\/)[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)|('[^']*'?|"[^"]*"?|\$\$[\s\S]*?(?:\$\$|$)|\w{8}(?:-\w{4}){3}-\w{12}|\w+|\S)/g;

/**
 * A statement's words in upper case, its strings and quoted names as written, and its symbols; no
 * comments. Unlike the grammar's lexer it never fails, for a bad statement must be routed too.
 */
export function* tokensOf(text: string): Generator<string, undefined> {
  let from = 0;
  for (;;) {
    TOKEN.lastIndex = from;
    const match = TOKEN.exec(text);
    if (match === null) return;
    from = TOKEN.lastIndex;
    const token = match[1];
    if (token !== undefined) yield /^\w/.test(token) ? token.toUpperCase() : token;
  }
}

export function firstToken(text: string): string {
  return tokensOf(text).next().value ?? '';
}

export function takeTokens(tokens: Iterator<string, undefined>, count: number): string[] {
  return Array.from({ length: count }, () => tokens.next().value ?? '');
}
