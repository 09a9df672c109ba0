import { quoteName } from '@cql-explain/grammar';
import type { RefusalReason } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { Facts, SelectFacts } from '../facts.ts';
import { indexOptions } from '../fixes/index-options.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { rewritten } from '../fixes/statements.ts';
import { hiddenObstacleOf, obstacleOf, wantsAnIndex } from '../key-faults.ts';
import { filtersLittle, readAgainstReturned, severityByRows } from '../reading.ts';
import { causeOf } from '../refusal-causes.ts';
import type { Finding } from '../rule.ts';
import { sentences } from '../words.ts';
import { writeRefusal } from '../write-refusal.ts';

const NO_KEY_CURES: ReadonlySet<RefusalReason['kind']> = new Set([
  'consistency',
  'clustering-with-static-selection',
  'distinct',
  'unsupported-condition',
] as const);

/** The alternative is to sort, filter or group in the application. */
const TABLE_FIRST: ReadonlySet<RefusalReason['kind']> = new Set([
  'needs-filtering',
  'clustering-after-range',
  'order-with-index',
  'order-not-clustering',
  'order-out-of-sequence',
  'order-mixed-directions',
  'group-by',
] as const);

/** Also takes every refusal that no other rule explains. */
export function keyMismatch(facts: Facts): Finding[] {
  if (facts.kind === 'write') return writeRefusal(facts);
  const { refusal, plan, bound } = facts;
  const reason = obstacleOf(facts);
  if (reason === undefined || reason.kind === 'order-with-paged-in') return [];
  if (!refusal && (filtersLittle(facts) || bound?.empty)) return [];
  if (wantsAnIndex(reason) && (!refusal || indexOptions(facts).length > 0)) return [];

  const { because, fixes } = causeOf(reason, facts);
  const tables = NO_KEY_CURES.has(reason.kind) ? [] : keyedTable(facts);
  const ranked = TABLE_FIRST.has(reason.kind) ? [...tables, ...fixes] : [...fixes, ...tables];
  const mayFilter = onlyLacksFiltering(facts) && (plan?.type !== 'full scan' || ranked.length === 0);
  return [
    {
      severity: refusal ? 'error' : severityByRows(facts),
      message: refusal
        ? sentences(`Cassandra refuses this because ${because}.`, withFiltering(facts))
        : sentences(
            `This needs its ALLOW FILTERING because ${because}.`,
            plan?.type !== 'full scan' && readAgainstReturned(facts),
          ),
      fixes: mayFilter ? [...ranked, allowFiltering(facts)] : ranked,
    },
  ];
}

function onlyLacksFiltering({ plan, statement, refusal }: SelectFacts): boolean {
  return refusal !== undefined && plan?.needsAllowFiltering === true && !statement.allowFiltering;
}

/** What ALLOW FILTERING would do, since that is what people try first. */
function withFiltering(facts: SelectFacts): string | undefined {
  const { statement, plan, table } = facts;
  if (statement.allowFiltering) return undefined;
  if (!onlyLacksFiltering(facts)) {
    const hidden = hiddenObstacleOf(facts);
    return `ALLOW FILTERING will not help${hidden ? `, because ${causeOf(hidden, facts).because}` : ''}.`;
  }
  return plan?.type === 'full scan'
    ? sentences(
        `ALLOW FILTERING would make it a full scan of ${quoteName(table.name)}.`,
        readAgainstReturned(facts, 'That would read'),
      )
    : readAgainstReturned(facts);
}

function allowFiltering(facts: SelectFacts): Fix {
  return {
    description: 'Add ALLOW FILTERING, if the rows to be tested will stay few.',
    cql: rewritten(facts, { allowFiltering: true }),
    tradeoff: 'Rows that fail the test are still read, so the query slows down as they grow in number.',
  };
}
