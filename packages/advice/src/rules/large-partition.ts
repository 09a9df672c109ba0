import { quoteName } from '@cql-explain/grammar';
import type { Fix } from '@cql-explain/report';
import type { SelectFacts } from '../facts.ts';
import { bucketedTable } from '../fixes/keyed-table.ts';
import { integer, rewritten } from '../fixes/statements.ts';
import { readsLargePartition } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { about, amount, counted, named, sentences } from '../words.ts';

const SUGGESTED_LIMIT = 1000;

export function largePartition(facts: SelectFacts): Finding[] {
  const { plan, bound, table, figures, usualPartitionRows: usual } = facts;
  if (!plan || bound?.partitions.kind !== 'keys' || !readsLargePartition(facts)) return [];
  const partitions = bound.partitions.keys.length;
  const rowsEach = (figures.rowsRead.value ?? 0) / partitions;
  const open = table.clustering.find(
    (column) =>
      !plan.conditions.some(({ columns, operator }) => columns.includes(column) && operator === '='),
  );
  return [
    {
      severity: 'warning',
      message: sentences(
        `This reads ${amount(figures.rowsRead, 'row')} from ${counted(partitions, 'partition')} of ${quoteName(table.name)}.`,
        usual !== undefined &&
          usual * 10 <= rowsEach &&
          `The table's usual partition has ${about(usual)} rows.`,
        'A partition is never split, so the same few nodes serve, compact and repair all of it, however large it grows.',
      ),
      fixes: [
        ...firstRows(facts),
        {
          description: `Bound ${named(open ? [open] : table.clustering)} on both sides, to the range that is needed.`,
          cql: [],
          tradeoff: 'This changes the results: rows outside the range are left out.',
        },
        ...bucketedTable(facts, 'no partition grows without end'),
      ],
    },
  ];
}

function firstRows(facts: SelectFacts): Fix[] {
  const { plan, statement, thresholds } = facts;
  if (!plan || plan.aggregate || plan.filtering || plan.reach !== 'partition') return [];
  const limit = Math.max(1, Math.min(SUGGESTED_LIMIT, Math.floor(thresholds.partitionRows / 10)));
  return [
    {
      description: 'Add a LIMIT, if the first rows are enough.',
      cql: rewritten(facts, { limit: integer(limit, statement) }),
      tradeoff: 'This changes the results: later rows are left out. The partition stays as large.',
    },
  ];
}
