import type { Advice, AdviceCode, Severity } from '@cql-explain/report';
import type { Facts } from './facts.ts';
import { onSelects, type Rule } from './rule.ts';
import { fullScan } from './rules/full-scan.ts';
import { keyMismatch } from './rules/key-mismatch.ts';
import { missingIndex } from './rules/missing-index.ts';

/** Within one severity, advice comes in this order. */
const RULES: Readonly<Partial<Record<AdviceCode, Rule>>> = {
  'key-mismatch': keyMismatch,
  'missing-index': onSelects(missingIndex),
  'full-scan': onSelects(fullScan),
};

export const ADVICE_CODES: readonly AdviceCode[] = Object.keys(RULES) as AdviceCode[];

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

/** The most severe first. */
export function advise(facts: Facts, disabled: readonly AdviceCode[] = []): Advice[] {
  return ADVICE_CODES.filter((code) => !disabled.includes(code))
    .flatMap((code) => (RULES[code]?.(facts) ?? []).map((finding): Advice => ({ code, ...finding })))
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}
