import nearley from 'nearley';
import type { Token } from '../lexer/token.ts';
import compiled from '../rules/cql.generated.ts';
import type { Derivation, Production } from './derivation.ts';
import { type Terminal, terminalFor } from './terminals.ts';

/** The start rules of cql.ne. */
export type Goal =
  'any_statement' | 'cassandra_only' | 'explain_grant_only' | 'type_only' | 'term_only' | 'relations_only';

export type Recognition =
  | { readonly kind: 'match'; readonly derivation: Derivation }
  | { readonly kind: 'mismatch'; readonly tokenIndex: number; readonly expected: readonly string[] };

/** The part of nearley's chart that says what a column waits for. Its typings leave it out. */
interface Chart {
  readonly table: readonly {
    readonly scannable: readonly { readonly dot: number; readonly rule: { readonly symbols: Terminal[] } }[];
  }[];
}

const grammars = new Map<Goal, nearley.Grammar>();

function grammarFor(goal: Goal): nearley.Grammar {
  const known = grammars.get(goal);
  if (known) return known;
  const rules = compiled.ParserRules.map(({ name, symbols, postprocess }) => {
    const production: Production = {
      symbols: symbols.map((symbol) => (typeof symbol === 'string' ? symbol : terminalFor(symbol))),
      action: postprocess,
    };
    const record = (children: Derivation[]): Derivation => ({ production, children });
    return { name, symbols: [...production.symbols], postprocess: record };
  });
  const grammar = nearley.Grammar.fromCompiled({ ParserRules: rules, ParserStart: goal });
  grammars.set(goal, grammar);
  return grammar;
}

/** nearley's own message prints a derivation for every expectation, which can take seconds. */
class QuietParser extends nearley.Parser {
  stuck = false;

  reportError(): string {
    this.stuck = true;
    return '';
  }
}

export function recognize(tokens: readonly Token[], goal: Goal): Recognition {
  let position = 0;
  const lexer: nearley.Lexer = {
    next: () => tokens[position++],
    reset: () => {},
    save: () => ({}),
    formatError: () => '',
  };
  const parser = new QuietParser(grammarFor(goal), { lexer });
  try {
    parser.feed('');
  } catch (error) {
    if (!parser.stuck) throw error;
    const waiting = (parser as QuietParser & Chart).table[parser.current]?.scannable ?? [];
    const labels = waiting.flatMap(({ rule, dot }) => rule.symbols[dot]?.label ?? []);
    return { kind: 'mismatch', tokenIndex: parser.current, expected: [...new Set(labels)] };
  }
  if (parser.results.length !== 1) {
    throw new Error(`The CQL grammar is at fault: it gives ${parser.results.length} parses`);
  }
  return { kind: 'match', derivation: parser.results[0] };
}
