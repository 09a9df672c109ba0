import {
  applyDeletion,
  type Deletion,
  isEmptyRow,
  laterDeletion,
  type Mutation,
  mergeRows,
  type PartitionKey,
  type Row,
  survives,
  type Table,
} from '@cql-explain/planner/internal';
import { type Position, type PositionOrder, type Span, spanOf, WHOLE_PARTITION } from './order.ts';
import { type DeletedSpan, RangeDeletions } from './range-deletions.ts';
import { type SortedMap, sortedMap } from './sorted-map.ts';

/** What a partition needs of the store that holds it. */
export interface PartitionOwner {
  /** The table as replicas merge it. */
  readonly mergeTable: Table;
  readonly compare: PositionOrder;
  rowChanged(key: PartitionKey, isStatic: boolean, before: Row | undefined, after: Row | undefined): void;
}

export type PartitionUpdate = Pick<Mutation, 'deletion' | 'ranges' | 'staticRow' | 'rows'>;

/** One replica's copy of a partition. What a deletion hides is dropped at once; the tombstone stays. */
export class Partition {
  readonly key: PartitionKey;
  deletion: Deletion | null = null;
  staticRow: Row | undefined;
  readonly #owner: PartitionOwner;
  readonly #rows: SortedMap<Position, Row>;
  #ranges: RangeDeletions | undefined;

  constructor(key: PartitionKey, owner: PartitionOwner) {
    this.key = key;
    this.#owner = owner;
    this.#rows = sortedMap(owner.compare);
  }

  apply({ deletion, ranges, staticRow, rows }: PartitionUpdate): void {
    if (deletion) {
      this.deletion = laterDeletion(this.deletion, deletion);
      this.#ranges?.dropShadowedBy(deletion);
      this.rewrite((row) => withoutShadowed(row, deletion));
    }
    for (const range of ranges) {
      if (!survives(range.deletion, this.deletion)) continue;
      const span = spanOf(range.start, range.end);
      this.#ranges ??= new RangeDeletions(this.#owner.compare);
      this.#ranges.add({ ...span, deletion: range.deletion });
      for (const row of [...this.rows(span)]) this.#setRow(row, withoutShadowed(row, range.deletion));
    }
    if (staticRow) this.#setStatic(this.#merge(this.staticRow, staticRow, this.deletion));
    for (const row of rows) {
      const before = this.row(row.clustering);
      this.#setRow(before, this.#merge(before, row, this.deletionOver(row.clustering)));
    }
  }

  /** Replaces every row, the static one included. */
  rewrite(change: (row: Row) => Row): void {
    if (this.staticRow) this.#setStatic(change(this.staticRow));
    for (const row of this.#rows.valuesArray()) this.#setRow(row, change(row));
  }

  row(clustering: readonly Buffer[]): Row | undefined {
    return this.#rows.get(clustering);
  }

  *rows({ start, end }: Span = WHOLE_PARTITION, reversed = false): Generator<Row> {
    const { compare } = this.#owner;
    for (const [position, row] of reversed ? this.#rows.entriesReversed(end) : this.#rows.entries(start)) {
      if (reversed ? compare(position, start) < 0 : compare(position, end) > 0) return;
      yield row;
    }
  }

  deletedSpans(span: Span, reversed: boolean): Iterable<DeletedSpan> {
    return this.#ranges?.overlapping(span, reversed) ?? [];
  }

  /** The partition or range deletion that covers a row. */
  deletionOver(clustering: readonly Buffer[]): Deletion | null {
    return laterDeletion(this.deletion, this.#ranges?.covering(clustering) ?? null);
  }

  /** All that it holds, for bringing another replica up to date. */
  contents(): PartitionUpdate {
    const ranges = [...this.deletedSpans(WHOLE_PARTITION, false)].map(({ start, end, deletion }) => ({
      start: { prefix: start.prefix, inclusive: start.side < 0 },
      end: { prefix: end.prefix, inclusive: end.side > 0 },
      deletion,
    }));
    return { deletion: this.deletion, ranges, staticRow: this.staticRow ?? null, rows: [...this.rows()] };
  }

  #merge(before: Row | undefined, change: Row, covering: Deletion | null): Row {
    const merged = before
      ? mergeRows(this.#owner.mergeTable, before, change)
      : applyDeletion(change, change.deletion);
    return withoutShadowed(merged, covering);
  }

  #setStatic(row: Row): void {
    const after = isEmptyRow(row) ? undefined : row;
    this.#owner.rowChanged(this.key, true, this.staticRow, after);
    this.staticRow = after;
  }

  #setRow(before: Row | undefined, row: Row): void {
    const after = isEmptyRow(row) ? undefined : row;
    if (after) this.#rows.set(row.clustering, after);
    else this.#rows.delete(row.clustering);
    this.#owner.rowChanged(this.key, false, before, after);
  }
}

/** Unlike `applyDeletion`, this leaves no row tombstone: the covering one already says it all. */
function withoutShadowed(row: Row, covering: Deletion | null): Row {
  if (covering === null) return row;
  const deletion = row.deletion && survives(row.deletion, covering) ? row.deletion : null;
  return { ...applyDeletion(row, covering), deletion };
}
