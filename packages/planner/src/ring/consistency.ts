import type { Consistency } from '@cql-explain/values';
import type { Replication } from '../schema/index.ts';

/** A number of replicas that must answer: in one datacenter, or anywhere. */
export interface ReplicaQuota {
  readonly datacenter: string | undefined;
  readonly count: number;
}

/** How many copies the keyspace asks for, which may be more than there are nodes. */
export function replicationFactor(replication: Replication): number | undefined {
  switch (replication.strategy) {
    case 'simple':
      return replication.factor;
    case 'network-topology':
      return [...replication.factors.values()].reduce((sum, factor) => sum + factor, 0);
    case 'local':
      return 1;
    case 'unknown':
      return undefined;
  }
}

/** What a level needs for each token. Undefined where that depends on an unknown strategy. */
export function requiredReplicas(
  consistency: Consistency,
  replication: Replication,
  localDatacenter: string,
): ReplicaQuota[] | undefined {
  const factor = replicationFactor(replication);
  const quorum = factor === undefined ? undefined : quorumOf(factor);
  const factors = replication.strategy === 'network-topology' ? replication.factors : undefined;
  switch (consistency) {
    case 'ANY':
    case 'ONE':
      return quota(1);
    case 'TWO':
      return quota(2);
    case 'THREE':
      return quota(3);
    case 'ALL':
      return quota(factor);
    case 'QUORUM':
    case 'SERIAL':
      return quota(quorum);
    case 'LOCAL_ONE':
      return quota(1, localDatacenter);
    case 'LOCAL_QUORUM':
    case 'LOCAL_SERIAL':
      return quota(factors ? quorumOf(factors.get(localDatacenter) ?? 0) : quorum, localDatacenter);
    case 'EACH_QUORUM':
      return factors
        ? [...factors].map(([datacenter, count]) => ({ datacenter, count: quorumOf(count) }))
        : quota(quorum);
  }
}

function quorumOf(factor: number): number {
  return Math.floor(factor / 2) + 1;
}

function quota(count: number | undefined, datacenter?: string): ReplicaQuota[] | undefined {
  return count === undefined ? undefined : [{ datacenter, count }];
}

export type ConsistencyUse =
  | { readonly kind: 'read' | 'write' }
  | { readonly kind: 'counter-write'; readonly table: string }
  /** The two levels of a conditional write: its ordinary one, and its serial one. */
  | { readonly kind: 'commit'; readonly replication: Replication }
  | { readonly kind: 'paxos' };

export function isSerial(consistency: Consistency): boolean {
  return consistency === 'SERIAL' || consistency === 'LOCAL_SERIAL';
}

/** Cassandra's message if it refuses the level for this use. */
export function consistencyRefusal(consistency: Consistency, use: ConsistencyUse): string | undefined {
  const serial = isSerial(consistency);
  switch (use.kind) {
    case 'read':
      return consistency === 'ANY' ? 'ANY ConsistencyLevel is only supported for writes' : undefined;
    case 'write':
      return serial ? 'You must use conditional updates for serializable writes' : undefined;
    case 'counter-write':
      if (serial) return 'Counter operations are inherently non-serializable';
      return consistency === 'ANY'
        ? `Consistency level ANY is not yet supported for counter table ${use.table}`
        : undefined;
    case 'commit':
      if (serial) {
        return `${consistency} is not supported as conditional update commit consistency. Use ANY if you mean "make sure it is accepted but I don't care how many replicas commit it for non-SERIAL reads"`;
      }
      return consistency === 'EACH_QUORUM' && use.replication.strategy === 'simple'
        ? 'consistency level EACH_QUORUM not compatible with replication strategy (org.apache.cassandra.locator.SimpleStrategy)'
        : undefined;
    case 'paxos':
      return serial
        ? undefined
        : 'Invalid consistency for conditional update. Must be one of SERIAL or LOCAL_SERIAL';
  }
}
