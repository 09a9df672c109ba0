import { Reviewer, withoutCodes } from '@cql-explain/engine/internal';
import type { Report } from '@cql-explain/report';
import { type Cluster, type EstimateOptions, estimate, schemaOf } from './estimates.ts';
import type { Listing } from './files.ts';
import { type CheckResult, counted, type Entry } from './result.ts';
import { type Draft, reviewFiles } from './review-files.ts';
import { sharedFixes } from './shared-fixes.ts';

export interface CheckRequest extends EstimateOptions {
  readonly schema: Listing;
  readonly checked: Listing;
  readonly keyspace?: string | undefined;
  readonly cluster?: Cluster | undefined;
}

export async function check(request: CheckRequest): Promise<CheckResult> {
  const { schema, checked, keyspace, cluster, settings } = request;
  const reviewer = new Reviewer(settings, cluster && (await schemaOf(cluster)));
  const { drafts, files, statements, redefined } = await reviewFiles({
    schema: schema.files,
    files: checked.files,
    keyspace,
    reviewer,
    offline: cluster === undefined,
  });
  const estimates = cluster && (await estimate(drafts, cluster, request));
  const disabled = new Set<string>(settings.disabledAdvice);
  const entries = drafts.map((draft) => entryOf(draft, estimates?.reports.get(draft), disabled));
  const undone = checked.undone.length;
  return {
    files,
    statements,
    entries,
    fixes: sharedFixes(entries),
    notes: [
      ...skipNotes(entries),
      ...(estimates?.notes ?? []),
      ...(redefined > 0
        ? [`${counted(redefined, 'definition')} taken to replace the same name in an earlier file.`]
        : []),
      ...(undone > 0 ? [`${counted(undone, 'undo migration')} left out.`] : []),
    ],
    cluster: cluster?.address,
  };
}

/** With an estimate, its advice takes the place of the advice that knew no data. */
function entryOf(draft: Draft, report: Report | undefined, disabled: ReadonlySet<string>): Entry {
  const { source, at, length, shape, faults, review, ignored } = draft;
  const codes = ignored?.codes ?? new Set<string>();
  const advice = withoutCodes(report?.advice ?? (review?.kind === 'advised' ? review.advice : []), disabled);
  const kept = [
    ...faults.filter(({ code }) => !codes.has(code)),
    ...withoutCodes(advice, codes).map((each) => ({ ...each, at })),
  ];
  return {
    source,
    at,
    length,
    shape,
    findings: [...(ignored?.faults ?? []), ...kept],
    silenced: faults.length + advice.length - kept.length,
    ...(review?.kind === 'skipped' && { skipped: review.reason }),
    ...(report && { report }),
  };
}

function skipNotes(entries: readonly Entry[]): string[] {
  const byReason = new Map<string, { first: Entry; count: number }>();
  for (const entry of entries) {
    if (entry.skipped === undefined) continue;
    const { first, count } = byReason.get(entry.skipped) ?? { first: entry, count: 0 };
    byReason.set(entry.skipped, { first, count: count + 1 });
  }
  return [...byReason].map(
    ([reason, { first, count }]) =>
      `${counted(count, 'statement')} not checked (${count > 1 ? 'from ' : ''}${first.source.path}:${first.at.line}): ${reason}.`,
  );
}
