// What must be known of an EXPLAIN before it is parsed, since parsing blocks every connection.
import type { QueryParameters } from '@cql-explain/protocol';
import { takeTokens, tokensOf } from './tokens.ts';

export function explainBytes(cql: string, { values = [] }: Pick<QueryParameters, 'values'>): number {
  const bound = values.reduce((sum, value) => sum + (Buffer.isBuffer(value) ? value.length : 0), 0);
  return Buffer.byteLength(cql) + bound;
}

export function hasMoreTokens(cql: string, most: number): boolean {
  let count = 0;
  for (const _ of tokensOf(cql)) if (++count > most) return true;
  return false;
}

/** As the grammar would say of a well-formed statement: of an option written twice, the last counts. */
export function asksToAnalyze(cql: string): boolean {
  const tokens = tokensOf(cql);
  const [first, second] = takeTokens(tokens, 2);
  if (first !== 'EXPLAIN') return false;
  if (second !== '(') return second === 'ANALYZE';
  let analyzes = false;
  let option: string[] = [];
  for (const token of tokens) {
    if (token !== ',' && token !== ')') {
      option.push(token);
      continue;
    }
    if (option[0] === 'ANALYZE') analyzes = !/^(?:'|\$\$)?(?:false|off|0)\b/i.test(option[1] ?? '');
    if (token === ')') break;
    option = [];
  }
  return analyzes;
}
