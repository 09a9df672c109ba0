// What must be known of an EXPLAIN before it is parsed, since parsing holds up every other EXPLAIN.
import type { BoundValue } from '@cql-explain/values';
import type { Limits } from '../limits.ts';
import { takeTokens, tokensOf } from './tokens.ts';

const WRITES = new Set(['INSERT', 'UPDATE', 'DELETE']);

/** A limit that is exceeded, and what to tell the client. */
export interface Excess {
  readonly limit: keyof Limits;
  readonly text: string;
}

export function tooManyBytes(bytes: number, { maxExplainBytes }: Limits): Excess | undefined {
  if (bytes <= maxExplainBytes) return undefined;
  const text = `This EXPLAIN has ${bytes} bytes, which is over the limit of ${maxExplainBytes} for its text and values`;
  return { limit: 'maxExplainBytes', text };
}

/** The first limit on its size that an EXPLAIN is past. */
export function oversize(cql: string, values: readonly BoundValue[], limits: Limits): Excess | undefined {
  const { maxExplainTokens, maxExplainKeys } = limits;
  const bound = values.filter((value) => Buffer.isBuffer(value));
  const bytes = bound.reduce((sum, { length }) => sum + length, Buffer.byteLength(cql));
  const excess = tooManyBytes(bytes, limits);
  if (excess !== undefined) return excess;
  const tokens: string[] = [];
  for (const token of tokensOf(cql)) {
    if (tokens.push(token) <= maxExplainTokens) continue;
    const text = `This EXPLAIN has more words, literals and symbols than the limit of ${maxExplainTokens}`;
    return { limit: 'maxExplainTokens', text };
  }
  const lists = bound.map(elementsIn).sort((a, b) => b - a);
  if (combinations(tokens, lists) <= maxExplainKeys) return undefined;
  const text = `The IN lists of this EXPLAIN make more combinations than the limit of ${maxExplainKeys}`;
  return { limit: 'maxExplainKeys', text };
}

/** At least as many as planning will spell out: without a tree, a marker is taken for the longest list left. */
function combinations(tokens: readonly string[], boundLists: readonly number[]): number {
  let total = 0;
  let product = 0;
  let markers = 0;
  /** How deep inside a written list, and how many values it has so far. */
  let depth = 0;
  let written = 0;
  for (const [at, token] of tokens.entries()) {
    let factor: number | undefined;
    if (depth > 0) {
      if ('([{'.includes(token)) depth++;
      else if (')]}'.includes(token) && --depth === 0) factor = written;
      else if (token === ',' && depth === 1) written++;
    } else if (tokens[at - 1] === 'IN') {
      if (token === '(') [depth, written] = [1, 1];
      else factor = boundLists[markers++] || 1;
    } else if (WRITES.has(token)) {
      [total, product, markers] = [total + product, 0, 0];
    }
    if (factor !== undefined) product = (product || 1) * factor;
  }
  return total + product;
}

/** 0 unless the bytes are laid out as a list: a count, and that many values with their lengths. */
function elementsIn(value: Buffer): number {
  if (value.length < 4) return 0;
  const count = value.readInt32BE(0);
  let at = 4;
  for (let seen = 0; seen < count; seen++) {
    if (at + 4 > value.length) return 0;
    at += 4 + Math.max(0, value.readInt32BE(at));
  }
  return at <= value.length ? Math.max(0, count) : 0;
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
