import type { Fix } from '@cql-explain/report';
import type { SelectFacts } from '../facts.ts';
import { oneForEachValue, rewritten } from '../fixes/statements.ts';
import { readAgainstReturned, severityByRows } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { counted, named, sentences } from '../words.ts';

export function coordinatorSort(facts: SelectFacts): Finding[] {
  const { plan, bound, refusal } = facts;
  if (plan?.ordering?.kind !== 'clustering' || !plan.ordering.coordinatorSort || bound?.empty) return [];
  if (refusal ? refusal.reason.kind !== 'order-with-paged-in' : plan.perPartitionLimit) return [];

  const partitions =
    bound?.partitions.kind === 'keys' ? counted(bound.partitions.keys.length, 'partition') : 'the partitions';
  const lists = plan.conditions.filter(({ role, operator }) => role === 'partition key' && operator === 'in');
  const separately: Fix = {
    description: `Read each partition with a query of its own, at the same time, and merge the sorted results${plan.limit ? ' up to the limit' : ''} in the application.`,
    cql: oneForEachValue(
      facts,
      lists.map(({ relation }) => relation),
    ),
    tradeoff: 'The answer is the same, and each query can be paged.',
  };
  const work = `read ${partitions}${plan.perPartitionLimit ? '' : ' in full'} and sort the rows by ${named(plan.ordering.columns)} in one node's memory`;
  return [
    {
      severity: refusal ? 'error' : severityByRows(facts),
      message: sentences(
        refusal
          ? `Cassandra refuses this while paging is on, because it would have to ${work}.`
          : `Cassandra must ${work}, and refuses to with paging on.`,
        plan.limit && !plan.perPartitionLimit && 'LIMIT is applied only after the sort.',
        readAgainstReturned(facts),
        'Just removing ORDER BY would change the answer.',
      ),
      fixes: refusal
        ? [separately, ...limitEachPartition(facts)]
        : [...limitEachPartition(facts), separately],
    },
  ];
}

function limitEachPartition(facts: SelectFacts): Fix[] {
  const { statement, refusal, plan } = facts;
  const { limit, perPartitionLimit } = statement;
  if (perPartitionLimit)
    return [
      {
        description: 'Turn paging off for this query. Its PER PARTITION LIMIT bounds what is sorted.',
        cql: [],
      },
    ];
  if (!limit || plan?.aggregate) return [];
  return [
    {
      description: `Add a PER PARTITION LIMIT equal to the LIMIT${refusal ? ', and turn paging off for this query' : ''}.`,
      cql: limit.kind === 'literal' && !refusal ? rewritten(facts, { perPartitionLimit: limit }) : [],
      tradeoff: 'The answer is the same, because no partition can supply more rows than that.',
    },
  ];
}
