import { leadingKeywords, print } from '@cql-explain/grammar';
import { holdsPassword, parsed } from '../statement-text.ts';

const WITHHELD = 'It failed. The reason may quote a value, so it went to standard error alone.';

/** A document gets passed on, so it holds no password, and no literal of a statement under REDACT. */
export function shareable(cql: string): { readonly statement: string; readonly error?: string } {
  const tree = /\bredact\b/i.test(cql) ? parsed(cql) : undefined;
  if (tree instanceof Error || holdsPassword(cql))
    return { statement: `${leadingKeywords(cql, 2).join(' ')} …`, error: WITHHELD };
  if (tree?.kind === 'explain' && tree.options.redact)
    return { statement: print(tree, { redact: true }), error: WITHHELD };
  return { statement: cql };
}
