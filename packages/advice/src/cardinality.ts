import type { ColumnProfile } from './facts.ts';
import type { Thresholds } from './thresholds.ts';

export function isUnique({ sampledValues, distinctValues }: ColumnProfile, thresholds: Thresholds): boolean {
  return (
    sampledValues >= thresholds.sampledValues &&
    distinctValues * 100 >= sampledValues * thresholds.uniquePercent
  );
}

export function isCommon(
  share: number | undefined,
  { sampledValues }: ColumnProfile,
  thresholds: Thresholds,
): boolean {
  return (
    share !== undefined &&
    sampledValues >= thresholds.sampledValues &&
    share * 100 >= thresholds.commonPercent
  );
}
