import type { ColumnProfile } from '@cql-explain/advice/internal';
import type { Sample } from '@cql-explain/cost-model/internal';
import { type Column, type IndexTarget, matches, type Predicate } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { isCollection, isMultiCell, unpackElements, unpackEntries } from '@cql-explain/values/internal';

/** Boils a sample of a whole table down to counts. Undefined if it lacks the column, or has no rows. */
export function profileOf(
  sample: Sample,
  column: Column,
  target: IndexTarget,
  predicates: readonly Predicate[],
): ColumnProfile | undefined {
  const position = sample.columns.indexOf(column);
  const rows = sample.partitions.flatMap((partition) => partition.rows);
  if (position < 0 || rows.length === 0) return undefined;
  const keyLength = sample.columns.filter(
    ({ kind }) => kind === 'partition-key' || kind === 'clustering',
  ).length;

  const rowsByValue = new Map<string, number>();
  const total = { rows: 0, sought: 0, values: 0, bytes: 0, keyBytes: 0 };
  let sampledValues = 0;
  for (const { values, weight } of rows) {
    const value = values[position] ?? null;
    const terms = termsOf(column, value, target);
    for (const term of new Set(terms.map((each) => each.toString('latin1')))) {
      rowsByValue.set(term, (rowsByValue.get(term) ?? 0) + weight);
      sampledValues++;
    }
    total.rows += weight;
    total.values += weight * terms.length;
    total.bytes += weight * bytesIn(terms);
    total.keyBytes += weight * bytesIn(values.slice(0, keyLength));
    if (predicates.every((predicate) => matches(predicate, value))) total.sought += weight;
  }
  return {
    column,
    target,
    tableRows: total.rows / sample.coverage,
    sampledValues,
    distinctValues: rowsByValue.size,
    commonestShare: [...rowsByValue.values()].reduce((most, count) => Math.max(most, count), 0) / total.rows,
    soughtShare: predicates.length === 0 ? undefined : total.sought / total.rows,
    valuesPerRow: total.values / total.rows,
    bytesPerRow: total.bytes / total.rows,
    keyBytesPerRow: total.keyBytes / total.rows,
  };
}

/** What an index on the column would hold for this value. */
function termsOf({ type }: Column, value: Value, target: IndexTarget): Buffer[] {
  if (value === null) return [];
  if (!isCollection(type) || !isMultiCell(type)) return [value];
  if (type.kind !== 'map') return unpackElements(value);
  return unpackEntries(value).map((entry) =>
    target === 'entries' ? Buffer.concat(entry) : entry[target === 'keys' ? 0 : 1],
  );
}

function bytesIn(values: readonly Value[]): number {
  return values.reduce((sum, value) => sum + (value?.length ?? 0), 0);
}
