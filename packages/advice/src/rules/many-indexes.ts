import { quoteName } from '@cql-explain/grammar';
import type { WriteFacts } from '../facts.ts';
import type { Finding } from '../rule.ts';
import { named, sentences } from '../words.ts';

export function manyIndexes({ effects, thresholds, cluster }: WriteFacts): Finding[] {
  const touched = effects?.total.indexes ?? [];
  return [...new Set(touched.map(({ table }) => table))].flatMap((table): Finding[] => {
    const own = touched.filter((each) => each.table === table);
    if (own.length <= thresholds.indexesWritten) return [];
    const indexes = own.map(({ index }) => index);
    const costly = indexes.filter(({ kind }) => kind !== 'sai');
    const canUseSai = costly.length > 0 && (cluster.majorVersion ?? 5) >= 5;
    return [
      {
        severity: costly.length > 0 ? 'warning' : 'info',
        message: sentences(
          `This write ${own.every(({ certain }) => certain) ? 'updates' : 'can update'} ${own.length} indexes of ${quoteName(table.name)} on every replica: ${named(indexes)}.`,
          'Each adds to its time, and to the work of flushing and compacting.',
        ),
        fixes: [
          {
            description:
              "Drop the indexes that no query needs. EXPLAIN (ASSUME 'DROP INDEX name') shows what a query would do without one.",
            cql: [],
          },
          ...(canUseSai
            ? [
                {
                  description: `Replace ${named(costly)} with storage-attached indexes (SAI), which share much of their work.`,
                  cql: [],
                },
              ]
            : []),
        ],
      },
    ];
  });
}
