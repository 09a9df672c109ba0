import type { ReplicatedRange, Table, TokenBounds } from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import type { Node } from '../cluster/node.ts';
import type { Command, Found, FoundRow } from '../read/command.ts';
import { byNearness } from '../read/nearest.ts';
import { describeReplica } from '../read/trace-text.ts';
import { liveQuorum } from './availability.ts';
import type { Coordinator, Quorum } from './coordinator.ts';
import { awaitReplies, collect, repairBeforeRead } from './read.ts';
import { disputedKeys } from './repair.ts';

const RANGE_TIMEOUT_MS = 10_000;

/** Walks the ring until the command's limit is met. Each stretch is asked for the whole limit. */
export function readRange(coordinator: Coordinator, command: Command, consistency: Consistency): Found {
  const { cluster, log } = coordinator;
  const { read, limits } = command;
  const { table, index } = read.plan;
  const ranges = cluster.placement.ranges(cluster.replication(table), command.bounds, coordinator.node);
  const nearest = read.bound.annVector !== undefined;
  log?.('Computing ranges to query');
  if (!nearest) {
    const expected = index?.kind === 'sai' ? '' : ' (0.0 rows per range expected)';
    log?.(`Submitting range requests on ${ranges.length} ranges with a concurrency of 1${expected}`);
  }

  let rows: FoundRow[] = [];
  for (const { bounds, contacts: live, needed } of stretches(coordinator, table, ranges, consistency)) {
    const quorum = { contacts: live.slice(0, needed), needed };
    const part = { ...command, bounds };
    const local = needed === 1 && live[0] === coordinator.node;
    if (!local)
      for (const replica of quorum.contacts)
        log?.(`Enqueuing request to ${describeReplica(replica, bounds)}`);
    log?.('Submitted 1 concurrent range requests');
    repairBeforeRead(coordinator, part, quorum.contacts, disputedKeys(quorum.contacts, table, bounds));
    const found = collect(coordinator, part, quorum, consistency, local);
    awaitReplies(coordinator, [quorum], consistency, RANGE_TIMEOUT_MS);
    rows = rows.concat(found.rows);
    if (!nearest && (found.stopped || rows.length >= limits.rows)) {
      return { rows: rows.slice(0, limits.rows), stopped: true };
    }
  }
  return { rows: nearest ? byNearness(read, rows).slice(0, limits.rows) : rows, stopped: false };
}

/** Joins neighbouring ranges for as long as enough live replicas hold all of them. */
function* stretches(
  coordinator: Coordinator,
  table: Table,
  ranges: readonly ReplicatedRange<Node>[],
  consistency: Consistency,
): Generator<Quorum & { readonly bounds: TokenBounds }> {
  let current: (Quorum & { readonly bounds: TokenBounds }) | undefined;
  for (const range of ranges) {
    const next = liveQuorum(coordinator, table, range.replicas, consistency);
    const shared = current?.contacts.filter((node) => next.contacts.includes(node)) ?? [];
    if (current && shared.length >= next.needed) {
      current = {
        contacts: shared,
        needed: next.needed,
        bounds: { first: current.bounds.first, last: range.last },
      };
    } else {
      if (current) yield current;
      current = { ...next, bounds: range };
    }
  }
  if (current) yield current;
}
