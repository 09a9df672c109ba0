import type { PartitionKey } from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import type { Coordinator } from '../coordinator/coordinator.ts';
import { readRange } from '../coordinator/range-read.ts';
import { type PartitionCommand, readPartitions } from '../coordinator/read.ts';
import type { TableStore } from '../storage/table-store.ts';
import type { Command, Found, FoundRow, Limits, Read, Resume } from './command.ts';
import { byNearness } from './nearest.ts';
import { readReplica } from './replica-read.ts';

/** Where commands are run: on replicas, or on a table that the coordinator computes. */
export interface Source {
  partitions(commands: readonly PartitionCommand[]): Found[];
  range(command: Command): Found;
}

export function replicaSource(coordinator: Coordinator, consistency: Consistency): Source {
  return {
    // Cassandra runs a read that unites indexes as a range, even for one key.
    partitions: (commands) =>
      commands[0]?.read.unitesIndexes
        ? commands.map((command) => readRange(coordinator, command, consistency))
        : readPartitions(coordinator, commands, consistency),
    range: (command) => readRange(coordinator, command, consistency),
  };
}

/**
 * The coordinator answers a computed table alone. Only a trace that is read by key above ONE needs
 * its replicas as any other row does, which lets a client find out who is slow or down.
 */
export function computedSource(
  coordinator: Coordinator,
  store: TableStore,
  consistency: Consistency,
): Source {
  const range = (command: Command): Found => readReplica(store, command, coordinator.log);
  const alone =
    consistency === 'ONE' || consistency === 'LOCAL_ONE' || store.table.keyspace !== 'system_traces';
  return {
    partitions: (commands) =>
      alone
        ? commands.map(range)
        : readPartitions(
            coordinator,
            commands.map((command) => ({ ...command, store })),
            consistency,
          ),
    range,
  };
}

/** Reads without paging. Each key of an IN is read up to the whole limit, all at once. */
export function fetchAll(source: Source, read: Read, limits: Limits): FoundRow[] {
  const { partitions } = read.bound;
  if (partitions.kind === 'range') return fetchPage(source, read, limits, undefined).rows;
  const commands = partitions.keys.map((key) => partitionCommand(read, key, limits, undefined));
  const rows = source.partitions(commands).flatMap((found) => found.rows);
  return byNearness(read, rows).slice(0, limits.rows);
}

/** Reads the rows that follow `resume`. The keys of an IN are read one by one, until the page is full. */
export function fetchPage(source: Source, read: Read, limits: Limits, resume: Resume | undefined): Found {
  const { partitions } = read.bound;
  if (partitions.kind === 'range') {
    const { first, last } = partitions.bounds;
    const bounds = { first: resume && resume.key.token > first ? resume.key.token : first, last };
    return source.range({ read, bounds, key: undefined, resume, limits });
  }
  const resumeAt = resume ? partitions.keys.findIndex(({ key }) => key.equals(resume.key.key)) : 0;
  const rows: FoundRow[] = [];
  if (resumeAt < 0) return { rows, stopped: false };
  for (const key of partitions.keys.slice(resume?.leftInPartition === 0 ? resumeAt + 1 : resumeAt)) {
    const command = partitionCommand(read, key, { ...limits, rows: limits.rows - rows.length }, resume);
    for (const found of source.partitions([command])) {
      for (const row of found.rows) rows.push(row);
      if (found.stopped) return { rows, stopped: true };
    }
  }
  return { rows, stopped: false };
}

/** Where to go on after a page, which itself began at `previous`. */
export function resumeAfter(
  rows: readonly FoundRow[],
  perPartition: number,
  previous: Resume | undefined,
): Resume | undefined {
  const last = rows.at(-1);
  if (!last) return previous;
  const { key } = last;
  const clustering = last.row?.clustering ?? [];
  if (clustering.length === 0) return { key, clustering, leftInPartition: 0 };
  const taken = rows.length - 1 - rows.findLastIndex((row) => !row.key.key.equals(key.key));
  const allowed = previous?.key.key.equals(key.key) ? previous.leftInPartition : perPartition;
  return { key, clustering, leftInPartition: allowed - taken };
}

function partitionCommand(
  read: Read,
  key: PartitionKey,
  limits: Limits,
  resume: Resume | undefined,
): PartitionCommand {
  const bounds = { first: key.token, last: key.token };
  return { read, bounds, key, resume: resume?.key.key.equals(key.key) ? resume : undefined, limits };
}
