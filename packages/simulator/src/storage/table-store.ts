import type { PartitionKey, Row, Table, TokenBounds } from '@cql-explain/planner/internal';
import { NATIVE } from '@cql-explain/values/internal';
import { IndexStore } from './index-store.ts';
import { compareKeys, comparePositions, type PositionOrder, startOfToken } from './order.ts';
import { Partition, type PartitionOwner, type PartitionUpdate } from './partition.ts';
import { type SortedMap, sortedMap } from './sorted-map.ts';

/** What one node holds of one table: partitions in token order, and their indexes. */
export class TableStore implements PartitionOwner {
  table: Table;
  mergeTable: Table;
  readonly compare: PositionOrder = (a, b) => comparePositions(this.table, a, b);
  /** Partitions for which this node missed a write and has no hint, by key. */
  readonly missed: SortedMap<PartitionKey, PartitionKey> = sortedMap(compareKeys);
  readonly #partitions: SortedMap<PartitionKey, Partition> = sortedMap(compareKeys);
  #indexes = new Map<string, IndexStore>();

  constructor(table: Table) {
    this.table = table;
    this.mergeTable = withCountersAsTotals(table);
    this.#buildIndexes();
  }

  /** Follows a schema change. */
  alter(table: Table): void {
    const dropsColumns = [...this.table.columns.keys()].some(
      (name) => table.droppedColumns.has(name) && !table.columns.has(name),
    );
    this.table = table;
    this.mergeTable = withCountersAsTotals(table);
    if (dropsColumns) {
      for (const partition of this.#partitions.values())
        partition.rewrite((row) => withoutDropped(table, row));
    }
    this.#buildIndexes();
  }

  apply(key: PartitionKey, update: PartitionUpdate): void {
    let partition = this.#partitions.get(key);
    if (!partition) {
      partition = new Partition(key, this);
      this.#partitions.set(key, partition);
    }
    const { table } = this;
    if (table.droppedColumns.size === 0) partition.apply(update);
    else {
      const staticRow = update.staticRow && withoutDropped(table, update.staticRow);
      partition.apply({ ...update, staticRow, rows: update.rows.map((row) => withoutDropped(table, row)) });
    }
  }

  partition(key: PartitionKey): Partition | undefined {
    return this.#partitions.get(key);
  }

  *partitions(bounds: TokenBounds, from: PartitionKey = startOfToken(bounds.first)): Generator<Partition> {
    for (const partition of this.#partitions.values(from)) {
      if (partition.key.token > bounds.last) return;
      yield partition;
    }
  }

  countPartitions({ first, last }: TokenBounds): number {
    return this.#partitions.forRange(startOfToken(first), startOfToken(last + 1n), false);
  }

  index(name: string): IndexStore | undefined {
    return this.#indexes.get(name);
  }

  rowChanged(key: PartitionKey, isStatic: boolean, before: Row | undefined, after: Row | undefined): void {
    for (const index of this.#indexes.values()) index.update(key, isStatic, before, after);
  }

  #buildIndexes(): void {
    const indexes = new Map<string, IndexStore>();
    for (const index of this.table.indexes) {
      const column = index.column === undefined ? undefined : this.table.columns.get(index.column);
      if (!column) continue;
      let store = this.#indexes.get(index.name);
      if (store?.index !== index || store.column !== column) {
        store = new IndexStore(index, column, this.compare);
        for (const partition of this.#partitions.values()) {
          store.update(partition.key, true, undefined, partition.staticRow);
          for (const row of partition.rows()) store.update(partition.key, false, undefined, row);
        }
      }
      indexes.set(index.name, store);
    }
    this.#indexes = indexes;
  }
}

/** Replicas are sent a counter's total, not its delta, so the later cell wins as for a bigint. */
function withCountersAsTotals(table: Table): Table {
  if (!table.counter) return table;
  const columns = new Map(table.columns);
  for (const [name, column] of columns) {
    if (column.type.kind === 'counter') columns.set(name, { ...column, type: NATIVE.bigint });
  }
  return { ...table, columns };
}

function withoutDropped(table: Table, row: Row): Row {
  const columns = new Map(row.columns);
  for (const [name, data] of row.columns) {
    const droppedAt = table.droppedColumns.get(name)?.droppedAt;
    if (droppedAt === undefined) continue;
    const cells = data.cells.filter((cell) => cell.timestamp > droppedAt);
    const deletion = data.deletion && data.deletion.timestamp > droppedAt ? data.deletion : null;
    if (deletion || cells.length > 0) columns.set(name, { deletion, cells });
    else columns.delete(name);
  }
  return { ...row, columns };
}
