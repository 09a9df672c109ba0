import type { WriteFacts } from '../facts.ts';
import { separateWrites, spelledOut } from '../fixes/writes.ts';
import type { Finding } from '../rule.ts';
import { partitionsText, writtenPartitions } from '../written-partitions.ts';

/** Cassandra skips the batch log for a single partition. */
export function loggedBatch(facts: WriteFacts): Finding[] {
  const { statement, thresholds } = facts;
  const partitions = writtenPartitions(facts);
  if (statement.kind !== 'batch' || statement.type !== 'logged' || partitions < 2) return [];
  return [
    {
      severity: partitions > thresholds.batchPartitions ? 'warning' : 'info',
      message: `This logged batch is first written whole to the batch log on up to two other nodes, then applied to its ${partitionsText(partitions, facts)}, then removed from the log. That guarantees that all of it is applied in the end, which is worth the cost only if the writes must not come apart.`,
      fixes: [
        separateWrites(facts),
        {
          description: 'Make the batch UNLOGGED.',
          cql: spelledOut([{ ...statement, type: 'unlogged' }], facts),
          tradeoff:
            'This removes only the cost of the batch log: one node still passes on every write. After a failure, some writes may be applied and others not.',
        },
      ],
    },
  ];
}
