import { quoteName } from '@cql-explain/grammar';
import type { WriteFacts } from '../facts.ts';
import type { Finding } from '../rule.ts';
import { named } from '../words.ts';

export function manyViews({ effects, write, thresholds }: WriteFacts): Finding[] {
  return [...new Set(write?.statements.map(({ plan }) => plan.table))].flatMap((table): Finding[] => {
    const own = (effects?.total.views ?? []).filter(
      ({ view }) => view.keyspace === table.keyspace && view.view?.baseTable === table.name,
    );
    if (own.length <= thresholds.viewsWritten) return [];
    return [
      {
        severity: 'warning',
        message: `This write ${own.every(({ certain }) => certain) ? 'updates' : 'can update'} ${own.length} materialized views of ${quoteName(table.name)}: ${named(own.map(({ view }) => view))}. Every replica locks the partition, reads the old row, and sends a further write for each view.`,
        fixes: [
          { description: 'Drop the views that no query needs.', cql: [] },
          {
            description:
              'Replace a view with a storage-attached index (SAI), or with a table that the application writes itself.',
            cql: [],
            tradeoff:
              'An index makes the reads slower. A second table must be kept in step by the application.',
          },
        ],
      },
    ];
  });
}
