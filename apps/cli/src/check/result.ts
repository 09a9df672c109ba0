import type { Position } from '@cql-explain/grammar';
import type { Report, Severity } from '@cql-explain/report';
import type { Finding, SharedFix } from '@cql-explain/report/internal';

/** The codes that only `check` gives, beside those of the advice. */
export const CHECK_CODES = ['syntax-error', 'unknown-name', 'invalid-statement', 'bad-ignore'] as const;

/** The most severe first. */
export const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

export interface Source {
  readonly path: string;
  /** What is shown of the file: its text, with passwords starred out. */
  readonly text: string;
}

export interface PlacedFinding extends Finding {
  readonly at: Position;
}

/** A statement of a checked file, or whatever else in a file has a finding. */
export interface Entry {
  readonly source: Source;
  readonly at: Position;
  readonly length: number;
  /** The statement without its literals, which repeats have in common. Empty where there is no advice. */
  readonly shape: string;
  readonly findings: readonly PlacedFinding[];
  /** How many more findings a comment silenced. */
  readonly silenced: number;
  /** Why it was not checked. */
  readonly skipped?: string;
  /** The cluster's estimate. */
  readonly report?: Report;
}

export interface CheckResult {
  readonly files: number;
  readonly statements: number;
  readonly entries: readonly Entry[];
  /** Best first. */
  readonly fixes: readonly SharedFix[];
  /** What was left out, and why. */
  readonly notes: readonly string[];
  /** The address that gave the estimates. */
  readonly cluster: string | undefined;
}

export function statementText({ source, at, length }: Entry): string {
  return source.text.slice(at.offset, at.offset + length);
}

export function severityCounts({ entries }: CheckResult): Record<Severity, number> {
  const counts = { error: 0, warning: 0, info: 0 };
  for (const { findings } of entries) for (const { severity } of findings) counts[severity]++;
  return counts;
}

export function silencedCount({ entries }: CheckResult): number {
  return entries.reduce((sum, { silenced }) => sum + silenced, 0);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
