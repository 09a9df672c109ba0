import { type Deletion, laterDeletion } from '@cql-explain/planner/internal';
import type { Edge, Position, PositionOrder, Span } from './order.ts';
import { type SortedMap, sortedMap } from './sorted-map.ts';

export interface DeletedSpan extends Span {
  readonly deletion: Deletion;
}

/** A partition's range tombstones, cut so that none overlap and each place has its latest deletion. */
export class RangeDeletions {
  readonly #compare: PositionOrder;
  readonly #byStart: SortedMap<Position, DeletedSpan>;

  constructor(compare: PositionOrder) {
    this.#compare = compare;
    this.#byStart = sortedMap(compare);
  }

  add(added: DeletedSpan): void {
    if (this.#compare(added.start, added.end) >= 0) return;
    let from = added.start;
    for (const old of [...this.overlapping(added, false)]) {
      if (laterDeletion(old.deletion, added.deletion) === old.deletion) {
        this.#put(from, old.start, added.deletion);
        from = old.end;
      } else {
        this.#byStart.delete(old.start);
        this.#put(old.start, added.start, old.deletion);
        this.#put(added.end, old.end, old.deletion);
      }
    }
    this.#put(from, added.end, added.deletion);
  }

  dropShadowedBy(deletion: Deletion): void {
    for (const span of this.#byStart.valuesArray()) {
      if (span.deletion.timestamp <= deletion.timestamp) this.#byStart.delete(span.start);
    }
  }

  covering(clustering: readonly Buffer[]): Deletion | null {
    const span = this.#byStart.nextLowerPair(clustering)?.[1];
    return span && this.#compare(clustering, span.end) < 0 ? span.deletion : null;
  }

  *overlapping({ start, end }: Span, reversed: boolean): Generator<DeletedSpan> {
    const entries = reversed
      ? this.#byStart.entriesReversed(end)
      : this.#byStart.entries(this.#byStart.nextLowerKey(start) ?? start);
    for (const [, span] of entries) {
      const before = this.#compare(span.end, start) <= 0;
      const after = this.#compare(span.start, end) >= 0;
      if (reversed ? before : after) return;
      if (!before && !after) yield span;
    }
  }

  #put(start: Edge, end: Edge, deletion: Deletion): void {
    if (this.#compare(start, end) < 0) this.#byStart.set(start, { start, end, deletion });
  }
}
