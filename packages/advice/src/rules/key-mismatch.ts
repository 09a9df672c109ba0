import { quoteName } from '@cql-explain/grammar';
import type { RefusalReason } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { Facts, SelectFacts } from '../facts.ts';
import { indexOptions } from '../fixes/index-options.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { rewritten } from '../fixes/statements.ts';
import { obstacleOf, wantsAnIndex } from '../key-faults.ts';
import { filtersLittle, readAgainstReturned, staysBelow } from '../reading.ts';
import { causeOf } from '../refusal-causes.ts';
import type { Finding } from '../rule.ts';
import { sentences } from '../words.ts';
import { writeRefusal } from '../write-refusal.ts';

const NO_KEY_CURES: ReadonlySet<RefusalReason['kind']> = new Set([
  'consistency',
  'clustering-with-static-selection',
  'distinct',
] as const);

/** Also takes every refusal that no other rule explains. */
export function keyMismatch(facts: Facts): Finding[] {
  if (facts.kind === 'write') return writeRefusal(facts);
  const { refusal, figures, thresholds, plan, bound } = facts;
  const reason = obstacleOf(facts);
  if (reason === undefined || reason.kind === 'order-with-paged-in') return [];
  if (!refusal && (filtersLittle(facts) || bound?.empty)) return [];
  if (wantsAnIndex(reason) && (!refusal || indexOptions(facts).length > 0)) return [];

  const { because, fixes } = causeOf(reason, facts);
  const onlyLacksFiltering =
    refusal !== undefined &&
    plan !== undefined &&
    !facts.statement.allowFiltering &&
    plan.needsAllowFiltering;
  const scans = onlyLacksFiltering && plan.type === 'full scan';
  const tables = NO_KEY_CURES.has(reason.kind) ? [] : keyedTable(facts);
  // An ORDER BY that the stored order cannot give is better served by a table than by sorting.
  const ranked =
    fixes.some(({ cql }) => cql.length > 0) && reason.kind.startsWith('order')
      ? [...tables, ...fixes]
      : [...fixes, ...tables];
  return [
    {
      severity: refusal ? 'error' : staysBelow(figures.rowsRead, thresholds.manyRows) ? 'info' : 'warning',
      message: sentences(
        refusal
          ? `Cassandra refuses this because ${because}.`
          : `This needs its ALLOW FILTERING because ${because}.`,
        scans && `ALLOW FILTERING would make it a full scan of ${quoteName(facts.table.name)}.`,
        refusal && !onlyLacksFiltering && !facts.statement.allowFiltering && 'ALLOW FILTERING will not help.',
        scans
          ? readAgainstReturned(facts, 'That would read')
          : plan?.type !== 'full scan' && readAgainstReturned(facts),
      ),
      fixes: [
        ...ranked,
        ...(onlyLacksFiltering && (!scans || ranked.length === 0) ? [allowFiltering(facts)] : []),
      ],
    },
  ];
}

function allowFiltering(facts: SelectFacts): Fix {
  return {
    description: 'Add ALLOW FILTERING, if the rows to be tested will stay few.',
    cql: rewritten(facts, { allowFiltering: true }),
    tradeoff: 'Rows that fail the test are still read, so the query slows down as they grow in number.',
  };
}
