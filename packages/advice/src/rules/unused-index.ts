import { quoteName } from '@cql-explain/grammar';
import type { Index, PlannedCondition, SelectPlan, UnusedIndex } from '@cql-explain/planner/internal';
import { isRange } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import { typeToCql } from '@cql-explain/values/internal';
import type { SelectFacts } from '../facts.ts';
import { indexFix } from '../fixes/index-fix.ts';
import { indexOptions } from '../fixes/index-options.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { oneForEachValue } from '../fixes/statements.ts';
import { filtersLittle, severityByRows } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { named } from '../words.ts';

const PARTS: Readonly<Record<Index['target'], string>> = {
  values: 'values, for CONTAINS',
  keys: 'keys, for CONTAINS KEY',
  entries: 'entries, for a key with its value',
  full: 'whole value, for =',
};

export function unusedIndex(facts: SelectFacts): Finding[] {
  const { plan } = facts;
  if (!plan || filtersLittle(facts)) return [];
  return plan.unusedIndexes.flatMap((unused): Finding[] => {
    const condition = plan.conditions.find(
      ({ role, columns }) => role === 'filter' && columns.includes(unused.column),
    );
    if (!condition || unused.reason === 'key-suffices') return [];
    return [
      {
        severity: severityByRows(facts),
        message: `${quoteName(unused.index.name)} exists on ${quoteName(unused.column.name)} but is not used, because ${why(unused, condition, plan)}.`,
        fixes: [
          ...(condition.operator === 'in' ? equalityReads(facts, condition) : betterIndex(facts, unused)),
          ...keyedTable(facts),
          {
            description: `If no other query uses ${quoteName(unused.index.name)}, drop it, since writes still pay for it.`,
            cql: [],
          },
        ],
      },
    ];
  });
}

function why(
  { index, column, reason }: UnusedIndex,
  { operator }: PlannedCondition,
  plan: SelectPlan,
): string {
  if (operator === 'in') return 'no index serves IN';
  if (reason === 'other-index')
    return `Cassandra takes ${named(plan.index?.indexes ?? [])}, and can combine indexes only if all of them are storage-attached (SAI)`;
  if (reason === 'target') return `it holds only the collection's ${PARTS[index.target]}`;
  if (!isRange(operator)) return `it does not serve ${operator.toUpperCase()}`;
  return index.kind === 'legacy'
    ? 'a legacy index serves = and not ranges'
    : `it does not serve ranges of ${typeToCql(column.type)}`;
}

function equalityReads(facts: SelectFacts, { relation, columns }: PlannedCondition): Fix[] {
  const alone = oneForEachValue(facts, [relation], { allowFiltering: false });
  return [
    {
      description: `Send one query for each value of ${named(columns)}, with =, and merge the results.`,
      cql: alone.length > 0 ? alone : oneForEachValue(facts, [relation]),
      tradeoff: 'Each of them uses the index, but may still visit every token range.',
    },
  ];
}

function betterIndex(facts: SelectFacts, { column }: UnusedIndex): Fix[] {
  return indexOptions(facts)
    .filter(({ plan }) =>
      plan.conditions.every(({ role, columns }) => role !== 'filter' || !columns.includes(column)),
    )
    .slice(0, 1)
    .map((option) => indexFix(facts, option));
}
