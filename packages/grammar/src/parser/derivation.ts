import type { Span } from '../ast/index.ts';
import { syntaxErrorAt } from '../errors.ts';
import type { Token } from '../lexer/token.ts';
import type { Context } from '../rules/actions.ts';
import type { Terminal } from './terminals.ts';

export interface Production {
  readonly symbols: readonly (string | Terminal)[];
  readonly action: ((parts: unknown[]) => unknown) | undefined;
}

/**
 * The record that a rule matched. nearley also completes rules that lead nowhere, and completes a
 * list again at each item. So actions wait for the one true derivation: then each runs once, in
 * text order, and may throw or append in place.
 */
export interface Derivation {
  readonly production: Production;
  /** One for each symbol. Those of terminals are tokens, which are read from the token list. */
  readonly children: readonly Derivation[];
}

interface Frame extends Derivation {
  readonly firstToken: number;
  readonly parts: unknown[];
  next: number;
}

/** Runs the actions bottom up. Lists derive as deep as they are long, so this does not recurse. */
export function evaluate(root: Derivation, tokens: readonly Token[], text: string): unknown {
  let position = 0;
  let markers = 0;
  let result: unknown;
  const enter = ({ production, children }: Derivation): Frame => ({
    production,
    children,
    firstToken: position,
    parts: [],
    next: 0,
  });
  const contextAt = (span: Span): Context => ({
    span,
    nextMarkerIndex: () => markers++,
    refuse: (reason, where = span): never => {
      throw syntaxErrorAt(text, where.start, reason);
    },
  });

  function leave({ production, parts, firstToken }: Frame): unknown {
    if (production.action) {
      const value = production.action(parts);
      if (typeof value !== 'function') return value ?? undefined;
      const start = tokens[firstToken]?.start ?? 0;
      return value(contextAt({ start, end: tokens[position - 1]?.end ?? start }));
    }
    if (parts.length > 0) return parts.length === 1 ? parts[0] : parts;
    const keywords = tokens.slice(firstToken, position).map((token) => token.keyword.toLowerCase());
    return keywords.join(' ');
  }

  const stack = [enter(root)];
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const symbol = frame.production.symbols[frame.next];
    const child = frame.children[frame.next++];
    if (symbol === undefined || child === undefined) {
      result = leave(frame);
      stack.pop();
      stack.at(-1)?.parts.push(result);
    } else if (typeof symbol === 'string') {
      stack.push(enter(child));
    } else {
      const token = tokens[position++];
      if (token && symbol.read) frame.parts.push(symbol.read(token));
    }
  }
  return result;
}
