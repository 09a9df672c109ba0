import type { Column, Index, PartitionKey, Row } from '@cql-explain/planner/internal';
import { MIN_TOKEN } from '@cql-explain/values/internal';
import { type TermRange, termOrder, termsOf } from './index-terms.ts';
import { compareKeys, type Position, type PositionOrder, startOfToken, WHOLE_PARTITION } from './order.ts';
import { type SortedMap, sortedMap } from './sorted-map.ts';

/** Where an indexed value lives. The static row stands at the very start of its partition. */
export interface Posting {
  readonly key: PartitionKey;
  readonly position: Position;
}

interface Entry extends Posting {
  readonly term: Buffer;
}

export const STATIC_POSITION: Position = WHOLE_PARTITION.start;

/** One node's part of a secondary index of any kind: entries by term, then in the table's order. */
export class IndexStore {
  readonly index: Index;
  readonly column: Column;
  readonly #comparePostings: (a: Posting, b: Posting) => number;
  readonly #entries: SortedMap<Entry, undefined>;
  /** The last search over many terms, so that its later pages need not gather and sort again. */
  #gathered: { readonly id: string; readonly postings: SortedMap<Posting, undefined> } | undefined;

  constructor(index: Index, column: Column, comparePositions: PositionOrder) {
    this.index = index;
    this.column = column;
    const compareTerms = termOrder(index, column);
    this.#comparePostings = (a, b): number =>
      compareKeys(a.key, b.key) || comparePositions(a.position, b.position);
    this.#entries = sortedMap((a, b) => compareTerms(a.term, b.term) || this.#comparePostings(a, b));
  }

  update(key: PartitionKey, isStatic: boolean, before: Row | undefined, after: Row | undefined): void {
    const { kind } = this.column;
    if (isStatic ? kind !== 'static' && kind !== 'partition-key' : kind === 'static') return;
    this.#gathered = undefined;
    const entriesOf = (row: Row | undefined): Entry[] => {
      if (!row) return [];
      const position = isStatic ? STATIC_POSITION : row.clustering;
      return termsOf(this.index, this.column, key, row).map((term) => ({ term, key, position }));
    };
    for (const entry of entriesOf(before)) this.#entries.delete(entry);
    for (const entry of entriesOf(after)) this.#entries.set(entry, undefined);
  }

  /** Distinct postings in the table's order, from `start` on. Equal ids must mean equal ranges. */
  *search(id: string, ranges: readonly TermRange[], start: Posting): Generator<Posting> {
    const [only] = ranges;
    if (ranges.length === 1 && only?.single && only.from) {
      for (const entry of this.#entries.keys({ ...start, term: only.from })) {
        if (only.isPast(entry.term)) return;
        yield entry;
      }
      return;
    }
    if (this.#gathered?.id !== id) this.#gathered = { id, postings: this.#gather(ranges) };
    yield* this.#gathered.postings.keys(start);
  }

  #gather(ranges: readonly TermRange[]): SortedMap<Posting, undefined> {
    const postings = sortedMap<Posting, undefined>(this.#comparePostings);
    for (const { from, isPast, accepts } of ranges) {
      for (const entry of this.#entries.keys(from && { ...BEFORE_ALL, term: from })) {
        if (isPast(entry.term)) break;
        if (accepts(entry.term)) postings.set(entry, undefined);
      }
    }
    return postings;
  }
}

const BEFORE_ALL: Posting = { key: startOfToken(MIN_TOKEN), position: STATIC_POSITION };
