import { findKeyspace, replicationFactor } from '@cql-explain/planner/internal';
import type { WriteFacts } from '../facts.ts';
import type { Finding } from '../rule.ts';

export function consistencyAll({ consistency, write, schema }: WriteFacts): Finding[] {
  const table = write?.statements[0]?.plan.table;
  if (consistency !== 'ALL' || !table) return [];
  const copies = replicationFactor(findKeyspace(schema, table.keyspace).replication);
  // A quorum of one or two copies is all of them.
  const quorumIsAll = copies !== undefined && copies < 3;
  return [
    {
      severity: quorumIsAll ? 'info' : 'warning',
      message: `At consistency ALL this write waits for ${copies === undefined || copies === 1 ? 'every copy' : `all ${copies} copies`} of the data, so it is as slow as the slowest node, and fails whenever one is down or restarting.`,
      fixes: [
        {
          description: `Write and read at LOCAL_QUORUM, or at QUORUM across datacenters${quorumIsAll ? ', with a replication factor of 3' : ''}. Reads still see the latest write.`,
          cql: [],
          tradeoff: 'This changes the results of reads at ONE: they can miss a recent write.',
        },
      ],
    },
  ];
}
