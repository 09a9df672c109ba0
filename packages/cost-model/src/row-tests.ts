import {
  type BoundSelect,
  type Column,
  matches,
  type Predicate,
  type SelectPlan,
  selectsClustering,
} from '@cql-explain/planner/internal';
import type { SampledRow } from './sample.ts';

/** A statement's conditions, for testing sampled rows. */
export class RowTests {
  readonly #plan: SelectPlan;
  readonly #bound: BoundSelect;
  readonly #positions: ReadonlyMap<Column, number>;
  readonly #indexPredicates: readonly Predicate[];

  /** `indexed`: the rows came through the statement's indexes, so those conditions are known to hold. */
  constructor(plan: SelectPlan, bound: BoundSelect, columns: readonly Column[], indexed: boolean) {
    this.#plan = plan;
    this.#bound = bound;
    this.#positions = new Map(columns.map((column, position) => [column, position]));
    this.#indexPredicates = indexed ? [] : bound.indexPredicates;
  }

  /** All that a sampled row must still pass. */
  get predicates(): readonly Predicate[] {
    return [...this.#indexPredicates, ...this.#bound.filters];
  }

  /** Whether the clustering conditions select it. */
  isSelected(row: SampledRow): boolean {
    const { table, returnsStaticOnlyRows } = this.#plan;
    if (table.clustering.length === 0) return true;
    const [only, other] = this.#bound.clustering.slices;
    const unrestricted =
      only?.start.prefix.length === 0 && only.end.prefix.length === 0 && other === undefined;
    if (unrestricted && returnsStaticOnlyRows) return true;
    const clustering = table.clustering.flatMap((column) => this.valueOf(row, column) ?? []);
    if (clustering.length < table.clustering.length) return returnsStaticOnlyRows;
    return selectsClustering(table, this.#bound.clustering, clustering);
  }

  /** Whether Cassandra would read it: always, unless an index passes it over. */
  isRead(row: SampledRow): boolean {
    return this.#passes(row, this.#indexPredicates);
  }

  matches(row: SampledRow): boolean {
    return this.isRead(row) && this.#passes(row, this.#bound.filters);
  }

  valueOf(row: SampledRow, column: Column): Buffer | null {
    return row.values[this.#positions.get(column) ?? -1] ?? null;
  }

  /** A string that is equal for rows that agree on these columns. */
  keyOf(row: SampledRow, columns: readonly Column[]): string {
    return columns.map((column) => this.valueOf(row, column)?.toString('base64') ?? '-').join();
  }

  #passes(row: SampledRow, predicates: readonly Predicate[]): boolean {
    return predicates.every((predicate) => matches(predicate, this.valueOf(row, predicate.column)));
  }
}
