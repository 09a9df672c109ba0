import type { WriteFacts } from '../facts.ts';
import { separateWrites } from '../fixes/writes.ts';
import type { Finding } from '../rule.ts';
import { sentences, size } from '../words.ts';
import { partitionsText, writtenPartitions } from '../written-partitions.ts';

export function multiPartitionBatch(facts: WriteFacts): Finding[] {
  const { statement, effects, thresholds } = facts;
  const partitions = writtenPartitions(facts);
  const { bytes, exactBytes } = effects?.total ?? {};
  const many = partitions > thresholds.batchPartitions;
  const isBatch = statement.kind === 'batch';
  if (isBatch ? partitions < 2 : !many) return [];
  return [
    {
      severity: many ? 'warning' : 'info',
      message: sentences(
        `This ${isBatch ? 'batch' : 'statement'} writes to ${partitionsText(partitions, facts)}, so one node must pass on ${partitions} separate writes and wait for them all.`,
        'That is no faster than sending them side by side, and readers can see some before the others.',
        isBatch &&
          bytes !== undefined &&
          `Its size is ${size(bytes, exactBytes)}, where Cassandra warns above ${size(thresholds.batchWarnBytes)} and rejects above ${size(thresholds.batchFailBytes)}.`,
      ),
      fixes: [separateWrites(facts)],
    },
  ];
}
