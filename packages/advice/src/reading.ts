import type { Figure, Severity } from '@cql-explain/report';
import type { SelectFacts } from './facts.ts';
import { about, amount } from './words.ts';

/** False for an unknown figure. */
export function reaches({ value }: Figure, threshold: number): boolean {
  return value !== null && value >= threshold;
}

/** False for an unknown figure, and for a lower bound. */
export function staysBelow({ value, exact, high }: Figure, threshold: number): boolean {
  return value !== null && (exact || high !== undefined) && value < threshold;
}

/** A wasteful read is only worth knowing while it is known to be small. */
export function severityByRows({ figures, thresholds }: SelectFacts): Severity {
  return staysBelow(figures.rowsRead, thresholds.manyRows) ? 'info' : 'warning';
}

/** `It reads 4000 rows to return 200, ~20 for each.` */
export function readAgainstReturned(
  { figures: { rows, rowsRead }, plan, refusal }: SelectFacts,
  opening: string = refusal ? 'With ALLOW FILTERING it would read' : 'It reads',
): string | undefined {
  const read = amount(rowsRead, 'row');
  if (read === undefined) return undefined;
  const reads = `${opening} ${read}`;
  const ratio = (rowsRead.value ?? 0) / (rows.value ?? Number.NaN);
  if (plan?.aggregate || !(ratio > 1.05)) return `${reads}.`;
  const each = Number.isFinite(ratio) && ratio >= 2 && rows.value !== 1 ? `, ${about(ratio)} for each` : '';
  return `${reads} to return ${amount(rows, 'row')}${each}.`;
}

/** Whether the read is cheap as it stands, because it stays within named partitions and drops few rows. */
export function filtersLittle({ plan, refusal, figures, thresholds }: SelectFacts): boolean {
  const narrowed = plan?.reach === 'partition' || plan?.reach === 'partitions' || plan?.index !== undefined;
  return refusal === undefined && narrowed && !reaches(figures.filteredRows, thresholds.manyRows);
}

/** The engine asks this too, to learn whether the cause is worth a few probes. */
export function crossesManyTombstones({
  figures,
  thresholds,
  tombstoneAlarm,
}: Pick<SelectFacts, 'figures' | 'thresholds' | 'tombstoneAlarm'>): boolean {
  const { value, low = value } = figures.tombstones;
  if (tombstoneAlarm === 'aborted') return true;
  const warned = tombstoneAlarm === 'warned';
  if (value === null || low === null) return warned;
  // A few in a sample prove little, and a long scan may meet many without being slowed by them.
  const certain = value > thresholds.tombstonesWarn && low > thresholds.tombstonesWarn / 2;
  return certain && (warned || value * 10 >= (figures.rowsRead.value ?? 0));
}

/** A slice that is bounded on purpose, by a LIMIT or at both ends, may be ten times as long. */
export function readsLargePartition({
  plan,
  bound,
  refusal,
  figures,
  thresholds,
}: Pick<SelectFacts, 'plan' | 'bound' | 'refusal' | 'figures' | 'thresholds'>): boolean {
  if (!plan || refusal || bound?.partitions.kind !== 'keys' || bound.empty) return false;
  const slices = plan.conditions.filter(({ role }) => role === 'clustering');
  const bothEnds = ['<', '>'].every((side) => slices.some(({ operator }) => operator.startsWith(side)));
  const bounded = bothEnds || (bound.limit !== undefined && !plan.filtering && !plan.aggregate);
  return reaches(
    figures.rowsRead,
    thresholds.partitionRows * bound.partitions.keys.length * (bounded ? 10 : 1),
  );
}
