import { quoteName } from '@cql-explain/grammar';
import type { SelectFacts } from '../facts.ts';
import { reaches, severityByRows, staysBelow } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { amount, named, sentences } from '../words.ts';

export function aggregateScan(facts: SelectFacts): Finding[] {
  const { plan, bound, table, refusal, figures, thresholds } = facts;
  if (!plan?.aggregate || refusal || bound?.empty || table.virtual) return [];
  const scans = plan.type === 'full scan';
  if (!scans && !reaches(figures.rowsRead, thresholds.partitionRows)) return [];
  const everyGroup = plan.groupBy === undefined || plan.limit === undefined;
  if (!everyGroup && staysBelow(figures.rowsRead, thresholds.manyRows)) return [];
  return [
    {
      severity: severityByRows(facts),
      message: sentences(
        `Cassandra keeps no totals, so this aggregate reads ${amount(figures.rowsRead, 'row') ?? 'every row'} of ${quoteName(table.name)} and works through them on one node.`,
        plan.limit && !plan.groupBy && 'LIMIT applies to the one row of the result, and saves nothing.',
        'As the data grows, it will time out.',
      ),
      fixes: [
        {
          description:
            'Keep the total up to date as you write, in a table of counters or of summaries, and read that.',
          cql: [],
          tradeoff: 'Each write becomes two, and a counter can drift when a write is retried.',
        },
        {
          description: scans
            ? `Compute it away from user requests, one token range or one ${named(table.partitionKey)} at a time, and combine the parts.`
            : 'Compute it over narrower ranges, and combine the parts in the application.',
          cql: [],
          tradeoff: 'The total work is the same, but no one request is long.',
        },
      ],
    },
  ];
}
