import { randomBytes } from 'node:crypto';
import type { PartitionKey, Table } from '@cql-explain/planner/internal';
import type { Consistency } from '@cql-explain/values';
import { decodeUuid, encodeTimeuuid } from '@cql-explain/values/internal';
import { liveQuorum } from './availability.ts';
import type { Coordinator, Quorum } from './coordinator.ts';
import { awaitAcknowledgements, logLocalWrite } from './write.ts';

/**
 * One phase of Paxos. Statements run one at a time, so no ballot is ever contested: what is left
 * is the round trip, with its need for a quorum, its delay and its trace.
 */
export function paxosRound(
  coordinator: Coordinator,
  phase: 'PREPARE' | 'PROPOSE',
  table: Table,
  key: PartitionKey,
  serialConsistency: Consistency,
): Quorum {
  const { cluster, node } = coordinator;
  const quorum = liveQuorum(coordinator, table, cluster.replicas(table, key, node), serialConsistency);
  if (coordinator.log) {
    const ballot = decodeUuid(encodeTimeuuid(cluster.clock.micros(), randomBytes(8)));
    if (phase === 'PREPARE') coordinator.log(`Preparing ${ballot}`);
    for (const replica of quorum.contacts) {
      coordinator.ask(replica, {
        verb: `PAXOS_${phase}`,
        handle: (_, log) => {
          log?.(phase === 'PREPARE' ? `Promising ballot ${ballot}` : `Accepting proposal ${ballot}`);
          logLocalWrite(log, 'paxos');
        },
      });
    }
  }
  awaitAcknowledgements(coordinator, [quorum], serialConsistency, 'CAS');
  return quorum;
}
