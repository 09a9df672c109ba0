import type { Advice, AdviceCode, Fix, Severity } from '@cql-explain/report';
import type { Facts } from './facts.ts';
import { onSelects, onWrites, type Rule } from './rule.ts';
import { aggregateScan } from './rules/aggregate-scan.ts';
import { consistencyAll } from './rules/consistency-all.ts';
import { coordinatorSort } from './rules/coordinator-sort.ts';
import { emptyRange } from './rules/empty-range.ts';
import { fullScan } from './rules/full-scan.ts';
import { highCardinalityIndex } from './rules/high-cardinality-index.ts';
import { keyMismatch } from './rules/key-mismatch.ts';
import { largeMutation } from './rules/large-mutation.ts';
import { largePartition } from './rules/large-partition.ts';
import { lightweightTransaction } from './rules/lightweight-transaction.ts';
import { loggedBatch } from './rules/logged-batch.ts';
import { lowCardinalityIndex } from './rules/low-cardinality-index.ts';
import { manyIndexes } from './rules/many-indexes.ts';
import { manyViews } from './rules/many-views.ts';
import { missingIndex } from './rules/missing-index.ts';
import { multiPartitionBatch } from './rules/multi-partition-batch.ts';
import { multiPartitionRead } from './rules/multi-partition-read.ts';
import { slowNode } from './rules/slow-node.ts';
import { tombstonesRead } from './rules/tombstones-read.ts';
import { tombstonesWritten } from './rules/tombstones-written.ts';
import { unreachableNode } from './rules/unreachable-node.ts';
import { unusedIndex } from './rules/unused-index.ts';

/** Within one severity, advice comes in this order: causes before their symptoms. */
const RULES: Readonly<Record<AdviceCode, Rule>> = {
  'unreachable-node': unreachableNode,
  'slow-node': slowNode,
  'key-mismatch': keyMismatch,
  'empty-range': emptyRange,
  'unused-index': onSelects(unusedIndex),
  'missing-index': onSelects(missingIndex),
  'tombstones-read': onSelects(tombstonesRead),
  'aggregate-scan': onSelects(aggregateScan),
  'full-scan': onSelects(fullScan),
  'coordinator-sort': onSelects(coordinatorSort),
  'multi-partition-read': onSelects(multiPartitionRead),
  'large-partition': onSelects(largePartition),
  'high-cardinality-index': highCardinalityIndex,
  'low-cardinality-index': lowCardinalityIndex,
  'multi-partition-batch': onWrites(multiPartitionBatch),
  'logged-batch': onWrites(loggedBatch),
  'large-mutation': onWrites(largeMutation),
  'lightweight-transaction': onWrites(lightweightTransaction),
  'consistency-all': onWrites(consistencyAll),
  'tombstones-written': onWrites(tombstonesWritten),
  'many-indexes': onWrites(manyIndexes),
  'many-views': onWrites(manyViews),
};

export const ADVICE_CODES: readonly AdviceCode[] = Object.keys(RULES) as AdviceCode[];

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

/** The most severe first. */
export function advise(facts: Facts, disabled: readonly AdviceCode[]): Advice[] {
  const advice = ADVICE_CODES.filter((code) => !disabled.includes(code))
    .flatMap((code) => RULES[code](facts).map((finding): Advice => ({ code, ...finding })))
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return advice.map((each, at) => ({
    ...each,
    fixes: each.fixes.map((fix) => spelledOutOnce(fix, advice.slice(0, at))),
  }));
}

/** One fix often cures several findings. The later ones point to it. */
function spelledOutOnce(fix: Fix, earlier: readonly Advice[]): Fix {
  const cql = fix.cql.join();
  const first = cql && earlier.find(({ fixes }) => fixes.some((other) => other.cql.join() === cql));
  return first ? { description: pointerTo(fix, first), cql: [] } : fix;
}

function pointerTo({ description }: Fix, { code }: Advice): string {
  return `${description} The CQL and its trade-off are under ${code}.`;
}

/** The advice without these codes. A fix that pointed to one of them is spelled out again. */
export function withoutCodes(advice: readonly Advice[], codes: ReadonlySet<string>): Advice[] {
  const hidden = new Map(
    advice
      .filter(({ code }) => codes.has(code))
      .flatMap((each) => each.fixes.map((fix) => [pointerTo(fix, each), fix] as const)),
  );
  return advice
    .filter(({ code }) => !codes.has(code))
    .map((each) => ({ ...each, fixes: each.fixes.map((fix) => hidden.get(fix.description) ?? fix) }));
}
