import type { Mutation, Row } from '@cql-explain/planner/internal';
import type { ExecutionContext, PartitionReader } from '../contracts/index.ts';

const SECOND = 1_000_000n;

/**
 * A real Paxos round takes milliseconds, so its timestamp falls between the writes before and after it.
 * Here all three can share a millisecond, where the clocks of client and server order nothing. So the
 * round goes by the client's clock if that is about right, and follows whatever was just written.
 */
export function paxosTimestamp(
  mutation: Mutation,
  partition: PartitionReader,
  context: ExecutionContext,
): bigint {
  const now = context.clock.micros();
  const recent = (timestamp: bigint): boolean => timestamp > now - SECOND && timestamp < now + SECOND;
  const stored = [
    partition.staticRow(),
    ...mutation.rows.map(({ clustering }) => partition.row(clustering)),
    ...(mutation.deletion
      ? partition.rows()
      : mutation.ranges.flatMap(({ start, end }) => [...partition.rows(start, end)])),
  ];
  return stored
    .flatMap(timestampsOf)
    .filter(recent)
    .reduce(
      (ballot, seen) => (seen < ballot ? ballot : seen + 1n),
      recent(context.timestamp) ? context.timestamp : now,
    );
}

function timestampsOf(row: Row | undefined): bigint[] {
  if (!row) return [];
  const parts = [...row.columns.values()].flatMap(({ deletion, cells }) => [deletion, ...cells]);
  return [row.liveness, row.deletion, ...parts].flatMap((part) => part?.timestamp ?? []);
}
