import { packPartitionKey } from '@cql-explain/values/internal';
import { findTable, type Schema, type Table } from '../schema/index.ts';
import { compareClusterings } from '../select/index.ts';
import type { Cell, Deletion, Mutation, Row } from './mutation.ts';
import { laterDeletion, mergeRows } from './reconcile.ts';

export function tableOf(schema: Schema, { keyspace, table }: Mutation): Table {
  return findTable(schema, { keyspace, name: table }, undefined);
}

/** Partitions as a batch counts them: tables of one keyspace that share a key share a partition. */
export function countKeys(mutations: readonly Mutation[]): number {
  return new Set(mutations.map((mutation) => `${mutation.keyspace}\0${partitionKeyText(mutation)}`)).size;
}

function partitionKeyText({ partitionKey }: Mutation): string {
  return packPartitionKey(partitionKey).toString('latin1');
}

/** One mutation for each partition of each table, its rows distinct and in order. */
export function combineMutations(schema: Schema, mutations: readonly Mutation[]): Mutation[] {
  const groups = new Map<string, [Mutation, ...Mutation[]]>();
  for (const mutation of mutations) {
    const id = `${mutation.keyspace}\0${mutation.table}\0${partitionKeyText(mutation)}`;
    const group = groups.get(id);
    if (group) group.push(mutation);
    else groups.set(id, [mutation]);
  }
  return [...groups.values()].map((group) => {
    const [first] = group;
    const table = tableOf(schema, first);
    return {
      ...first,
      deletion: group.map(({ deletion }) => deletion).reduce(laterDeletion),
      ranges: group.flatMap(({ ranges }) => ranges),
      staticRow:
        distinctRows(
          table,
          group.flatMap(({ staticRow }) => staticRow ?? []),
        )[0] ?? null,
      rows: distinctRows(
        table,
        group.flatMap(({ rows }) => rows),
      ),
    };
  });
}

function distinctRows(table: Table, rows: Row[]): Row[] {
  const distinct: Row[] = [];
  for (const row of rows.sort((a, b) => compareClusterings(table, a.clustering, b.clustering))) {
    const last = distinct.at(-1);
    if (last && compareClusterings(table, last.clustering, row.clustering) === 0) {
      distinct[distinct.length - 1] = mergeRows(table, last, row);
    } else distinct.push(row);
  }
  return distinct;
}

/**
 * A conditional write takes the time of its Paxos round, whatever its statements or its client said.
 * Its deletions come one microsecond earlier, so that they spare what it writes.
 */
export function withTimestamp(mutation: Mutation, timestamp: bigint): Mutation {
  const earlier = (deletion: Deletion): Deletion => ({ ...deletion, timestamp: timestamp - 1n });
  const stampCell = (cell: Cell): Cell => ({ ...cell, timestamp: cell.value ? timestamp : timestamp - 1n });
  const stamp = (row: Row): Row => ({
    clustering: row.clustering,
    liveness: row.liveness && { ...row.liveness, timestamp },
    deletion: row.deletion && earlier(row.deletion),
    columns: new Map(
      [...row.columns].map(([name, { deletion, cells }]) => [
        name,
        { deletion: deletion && earlier(deletion), cells: cells.map(stampCell) },
      ]),
    ),
  });
  return {
    ...mutation,
    deletion: mutation.deletion && earlier(mutation.deletion),
    ranges: mutation.ranges.map((range) => ({ ...range, deletion: earlier(range.deletion) })),
    staticRow: mutation.staticRow && stamp(mutation.staticRow),
    rows: mutation.rows.map(stamp),
  };
}

/** The static row, if it changes, and the others. */
export function allRows({ staticRow, rows }: Mutation): readonly Row[] {
  return staticRow ? [staticRow, ...rows] : rows;
}
