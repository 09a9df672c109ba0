import type { Figure } from '@cql-explain/report';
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

/** `It reads 4000 rows to return 200, ~20 for each.` */
export function readAgainstReturned({
  figures: { rows, rowsRead },
  plan,
  refusal,
}: SelectFacts): string | undefined {
  const read = amount(rowsRead, 'row');
  if (read === undefined) return undefined;
  const reads = `${refusal ? 'With ALLOW FILTERING it would read' : 'It reads'} ${read}`;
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
