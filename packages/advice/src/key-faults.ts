import { planSelect, type RefusalReason } from '@cql-explain/planner/internal';
import type { SelectFacts } from './facts.ts';

const WANTS_AN_INDEX: ReadonlySet<RefusalReason['kind']> = new Set([
  'needs-filtering',
  'like-without-index',
  'ann-without-index',
  'ann-with-filter',
] as const);

/** Why Cassandra refuses the statement, or would without its ALLOW FILTERING. */
export function obstacleOf(facts: SelectFacts): RefusalReason | undefined {
  const { refusal, plan } = facts;
  return refusal || !plan?.needsAllowFiltering ? refusal?.reason : reasonWith(false, facts);
}

/** A second fault, which Cassandra would report only once ALLOW FILTERING was added. */
export function hiddenObstacleOf(facts: SelectFacts): RefusalReason | undefined {
  const { refusal, plan, statement } = facts;
  if (!refusal || plan || statement.allowFiltering) return undefined;
  const reason = reasonWith(true, facts);
  return reason?.kind === refusal.reason.kind ? undefined : reason;
}

function reasonWith(
  allowFiltering: boolean,
  { schema, statement, keyspace }: SelectFacts,
): RefusalReason | undefined {
  const verdict = planSelect(schema, { ...statement, allowFiltering }, keyspace);
  return verdict.outcome === 'refused' ? verdict.reason : undefined;
}

/** Whether the cause is a column outside the key, and not a wrong use of the key. */
export function wantsAnIndex(reason: RefusalReason | undefined): boolean {
  return reason !== undefined && WANTS_AN_INDEX.has(reason.kind);
}
