import { requiredReplicas, type Table } from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import { DATACENTER, type Node } from '../cluster/node.ts';
import { RequestError } from '../contracts/index.ts';
import type { Coordinator, Quorum } from './coordinator.ts';

/** The live replicas, the coordinator first, and how many must answer. Throws Unavailable for too few. */
export function liveQuorum(
  coordinator: Coordinator,
  table: Table,
  replicas: readonly Node[],
  consistency: Consistency,
): Quorum {
  const contacts = replicas.filter((node) => node.state.up && node !== coordinator.node);
  if (replicas.includes(coordinator.node)) contacts.unshift(coordinator.node);
  // A hint is enough for ANY.
  if (consistency === 'ANY') return { contacts, needed: 0 };
  const replication = coordinator.cluster.replication(table);
  let needed = 0;
  for (const { datacenter, count } of requiredReplicas(consistency, replication, DATACENTER) ?? []) {
    const alive = (datacenter ?? DATACENTER) === DATACENTER ? contacts.length : 0;
    if (alive < count) throw unavailable(consistency, count, alive);
    needed += count;
  }
  return { contacts, needed };
}

function unavailable(consistency: Consistency, required: number, alive: number): RequestError {
  const message = `Cannot achieve consistency level ${consistency}`;
  return new RequestError({ code: 'unavailable', consistency, required, alive }, message);
}

export function timeoutMessage(received: number): string {
  return `Operation timed out - received only ${received} responses.`;
}
