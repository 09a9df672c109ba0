import { quoteName } from '@cql-explain/grammar';
import type { SelectPlan } from '@cql-explain/planner/internal';
import type { SelectFacts } from '../facts.ts';
import { oneForEachValue } from '../fixes/statements.ts';
import type { Finding } from '../rule.ts';
import { amount, named, sentences } from '../words.ts';

export function multiPartitionRead(facts: SelectFacts): Finding[] {
  const { plan, bound, table, refusal, figures, thresholds } = facts;
  if (plan?.reach !== 'partitions' || refusal || bound?.empty || table.virtual) return [];
  const partitions = bound?.partitions.kind === 'keys' ? bound.partitions.keys.length : listedKeys(plan);
  const many = partitions > thresholds.partitionsRead;
  // For a few partitions that are sorted together, coordinator-sort says all there is to say.
  if (partitions < 2 || (plan.ordering && !many)) return [];

  const lists = plan.conditions.filter(({ role, operator }) => role === 'partition key' && operator === 'in');
  const replicas = amount(figures.replicas, 'replica');
  const combined = plan.limit || plan.aggregate || plan.ordering;
  return [
    {
      severity: many ? 'warning' : 'info',
      message: sentences(
        `IN on ${named(lists.flatMap(({ columns }) => columns))} makes this ${partitions} separate partition reads of ${quoteName(table.name)}, which one node must send${replicas ? ` to ${replicas}` : ''} and gather.`,
        'The slowest of them delays the answer, and if one fails, all must be tried again.',
      ),
      fixes: [
        {
          description:
            'Send one prepared query for each key, several at a time. A token-aware driver takes each straight to a node that holds it.',
          cql: oneForEachValue(
            facts,
            lists.map(({ relation }) => relation),
          ),
          ...(combined && {
            tradeoff:
              'This changes the results unless the application combines them: any limit, order or aggregate then applies to each partition alone.',
          }),
        },
      ],
    },
  ];
}

/** For markers without values. A list that is bound whole counts as one. */
function listedKeys({ conditions }: SelectPlan): number {
  return conditions
    .filter(({ role }) => role === 'partition key')
    .reduce((product, { terms }) => product * terms.length, 1);
}
