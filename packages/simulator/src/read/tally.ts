import { type Cell, type ColumnData, isRowLive, type Row } from '@cql-explain/planner/internal';
import type { Read } from './command.ts';
import type { Item } from './scan.ts';

export const TOMBSTONE_WARN_THRESHOLD = 1000;
export const TOMBSTONE_FAILURE_THRESHOLD = 100_000;

/** Counts what a replica reads, by the rules behind `Read N live rows and M tombstone cells`. */
export class Tally {
  liveRows = 0;
  tombstones = 0;
  readonly #read: Read;
  /** Tombstones older than gc_grace_seconds are as good as compacted away. */
  readonly #purgedBefore: number;

  constructor(read: Read) {
    this.#read = read;
    this.#purgedBefore = read.now - read.plan.table.options.gcGraceSeconds;
  }

  get overwhelmed(): boolean {
    return this.tombstones > TOMBSTONE_FAILURE_THRESHOLD;
  }

  /** Counts an item, and says whether it is a live row. */
  count(item: Item, isStatic = false): item is Row {
    if (item === 'range-tombstone') {
      this.#add(1);
      return false;
    }
    const { plan, now, strictLiveness } = this.#read;
    const row = this.#fetched(item);
    let deadCells = 0;
    for (const [name, { cells }] of row.columns) {
      for (const cell of cells) {
        if (cell.deadAt <= now && plan.table.columns.has(name) && this.#isKept(cell)) deadCells++;
      }
    }
    const live = isRowLive(plan.table, row, now, strictLiveness && !isStatic);
    if (live) this.liveRows++;
    // A dead row counts once, unless its cells already did.
    this.#add(deadCells > 0 || live ? deadCells : Number(this.#leavesTombstone(row)));
    return live;
  }

  /** Of a collection that nothing asks for, Cassandra skips the cells from before the row's last INSERT. */
  #fetched(row: Row): Row {
    const { liveness } = row;
    let columns: Map<string, ColumnData> | undefined;
    for (const name of this.#read.unaskedCollections) {
      const data = row.columns.get(name);
      if (!liveness || !data?.cells.some(({ timestamp }) => timestamp < liveness.timestamp)) continue;
      columns ??= new Map(row.columns);
      columns.set(name, {
        ...data,
        cells: data.cells.filter(({ timestamp }) => timestamp >= liveness.timestamp),
      });
    }
    return columns ? { ...row, columns } : row;
  }

  #add(tombstones: number): void {
    this.tombstones = Math.min(this.tombstones + tombstones, TOMBSTONE_FAILURE_THRESHOLD + 1);
  }

  /** An expired cell becomes a tombstone dated from when it was written. */
  #isKept({ deadAt, ttl }: Cell): boolean {
    return deadAt - ttl >= this.#purgedBefore;
  }

  #leavesTombstone({ deletion, liveness, columns }: Row): boolean {
    // A view entry that moved has no time of death, so it is never purged.
    if (liveness && (liveness.deadAt === 0 || liveness.deadAt >= this.#purgedBefore)) return true;
    if (deletion && deletion.deletedAt >= this.#purgedBefore) return true;
    return [...columns.values()].some(
      (data) => data.deletion && data.deletion.deletedAt >= this.#purgedBefore,
    );
  }
}
