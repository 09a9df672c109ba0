import type { Position } from '@cql-explain/grammar';
import { type CheckResult, type Entry, severityCounts, silencedCount, statementText } from '../result.ts';

function placeOf({ source, at }: Entry, { line, column }: Position = at): object {
  return { file: source.path, line, column };
}

/** Format version 1. Fields may be added; none is renamed or removed. */
export function jsonOutput(result: CheckResult): object {
  const { files, statements, entries, fixes, notes } = result;
  return {
    version: 1,
    summary: { files, statements, ...severityCounts(result), silenced: silencedCount(result) },
    findings: entries.flatMap((entry) =>
      entry.findings.map(({ at, code, severity, message, fixes: own }) => ({
        ...placeOf(entry, at),
        code,
        severity,
        message,
        statement: statementText(entry),
        fixes: own,
      })),
    ),
    fixes: fixes.map(({ description, cql, entries: helped }) => ({
      description,
      cql,
      statements: helped.flatMap((index) => entries[index] ?? []).map((entry) => placeOf(entry)),
    })),
    estimates: entries.flatMap((entry) => (entry.report ? { ...placeOf(entry), report: entry.report } : [])),
    skipped: entries.flatMap((entry) => (entry.skipped ? { ...placeOf(entry), reason: entry.skipped } : [])),
    notes,
  };
}
