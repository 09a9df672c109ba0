import { isRowLive, type Predicate, rowValue } from '@cql-explain/planner/internal';
import { type SimilarityMeasure, similarity } from '@cql-explain/values/internal';
import { type Command, type FoundRow, holderOf, passes, type Read } from './command.ts';
import type { Run } from './scan.ts';

const MEASURES: readonly SimilarityMeasure[] = ['cosine', 'euclidean', 'dot_product'];

/** The nearest first. The search is exact, so its order is the one that a real index approximates. */
export function byNearness<Found extends FoundRow>(
  { plan, bound, now }: Read,
  rows: readonly Found[],
): Found[] {
  const { ordering } = plan;
  const target = bound.annVector;
  if (ordering?.kind !== 'ann' || !target) return [...rows];
  const named = ordering.index.options.get('similarity_function')?.toLowerCase();
  const measure = MEASURES.find((candidate) => candidate === named) ?? 'cosine';
  return rows
    .flatMap((found) => {
      const vector = rowValue(ordering.column, found.key.components, holderOf(ordering.column, found), now);
      return vector?.length ? [{ found, score: similarity(measure, target, vector) }] : [];
    })
    .sort((a, b) => b.score - a.score)
    .map(({ found }) => found);
}

/** The command's limit of nearest rows among the candidates, each as a run of its own. */
export function nearestRows(
  candidates: Iterable<Run>,
  { read, limits }: Command,
  tests: { readonly partition: readonly Predicate[]; readonly row: readonly Predicate[] },
): Run[] {
  const predicates = [...tests.partition, ...tests.row];
  const rows: (FoundRow & Run)[] = [];
  for (const { partition, items } of candidates) {
    for (const row of items) {
      if (row === 'range-tombstone' || !isRowLive(read.plan.table, row, read.now)) continue;
      const found = { key: partition.key, staticRow: partition.staticRow, row, partition, items: [row] };
      if (passes(predicates, found, read.now)) rows.push(found);
    }
  }
  return byNearness(read, rows).slice(0, limits.rows);
}
