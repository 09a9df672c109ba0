import { type PageEntry, renderPage } from '@cql-explain/report/internal';
import { type CheckResult, type Entry, statementText } from '../result.ts';
import { groupRepeats, SHOWN_REPEATS } from './repeats.ts';
import { summaryLine } from './summary.ts';

/** The statements that have a finding or an estimate. Of many alike, the first few stand for the rest. */
export function htmlOutput(result: CheckResult): string {
  const { entries, fixes, notes } = result;
  const groups = groupRepeats(entries);
  const standing = new Set(
    groups.flatMap((repeats) => repeats.slice(0, SHOWN_REPEATS).map(({ entry }) => entry)),
  );
  const unshown = new Map(groups.map((repeats) => [repeats[0].finding, repeats.length - SHOWN_REPEATS]));
  const shown = entries.filter(
    (entry) => standing.has(entry) || (entry.report && entry.findings.length === 0),
  );
  const places = new Map(shown.map((entry, index) => [entry, index]));

  function pageEntry(entry: Entry): PageEntry {
    const { line, column } = entry.findings.find(({ severity }) => severity === 'error')?.at ?? entry.at;
    return {
      statement: statementText(entry),
      position: { file: entry.source.path, line, column },
      ...(entry.report && { report: entry.report }),
      findings: entry.findings.map((finding) => {
        const more = unshown.get(finding) ?? 0;
        return more > 0
          ? { ...finding, message: `${finding.message} (${more} more like it are not shown.)` }
          : finding;
      }),
    };
  }

  return renderPage({
    title: 'Check',
    subtitle: [summaryLine(result), ...notes].join(' '),
    entries: shown.map(pageEntry),
    fixes: fixes.map((fix) => {
      const listed = fix.entries
        .flatMap((index) => entries[index] ?? [])
        .flatMap((entry) => places.get(entry) ?? []);
      const more = fix.entries.length - listed.length;
      const description =
        more > 0 ? `${fix.description} It also fixes ${more} that are not shown.` : fix.description;
      return { ...fix, description, entries: listed };
    }),
  });
}
