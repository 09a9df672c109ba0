import type { WriteFacts } from '../facts.ts';
import { separateWrites } from '../fixes/writes.ts';
import type { Finding } from '../rule.ts';
import { size } from '../words.ts';

export function largeMutation(facts: WriteFacts): Finding[] {
  const { statement, effects, thresholds } = facts;
  const { partitions = 0, bytes, exactBytes } = effects?.total ?? {};
  if (bytes === undefined) return [];
  const { batchWarnBytes, batchFailBytes, mutationBytes } = thresholds;

  // Cassandra holds only a batch of several partitions to its batch limits.
  if (statement.kind === 'batch' && partitions > 1 && bytes > batchWarnBytes) {
    const rejected = bytes > batchFailBytes;
    const limit = rejected
      ? `${size(batchFailBytes)} at which Cassandra rejects`
      : `${size(batchWarnBytes)} at which Cassandra warns of`;
    return [
      {
        severity: rejected ? 'error' : 'warning',
        message: `This batch is ${size(bytes, exactBytes)}, above the ${limit} a batch of several partitions.`,
        fixes: [separateWrites(facts)],
      },
    ];
  }
  if (bytes / Math.max(1, partitions) <= mutationBytes) return [];
  return [
    {
      severity: 'warning',
      message: `This write is ${size(bytes, exactBytes)}. Each replica holds all of it in memory at once, which delays other requests, and Cassandra rejects one above max_mutation_size (16 MiB by default).`,
      fixes: [
        {
          description:
            statement.kind === 'batch'
              ? `Split it into batches of less than ${size(mutationBytes)}.`
              : `Split large values over several rows of less than ${size(mutationBytes)}, or keep them in an object store and write a reference.`,
          cql: [],
          tradeoff: 'The parts are no longer written as one.',
        },
      ],
    },
  ];
}
