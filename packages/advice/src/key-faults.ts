import { planSelect, type RefusalReason } from '@cql-explain/planner/internal';
import type { SelectFacts } from './facts.ts';

const WANTS_AN_INDEX: ReadonlySet<RefusalReason['kind']> = new Set([
  'needs-filtering',
  'like-without-index',
  'ann-without-index',
  'ann-with-filter',
] as const);

/** Why Cassandra refuses the statement, or would without its ALLOW FILTERING. */
export function obstacleOf({
  refusal,
  plan,
  schema,
  statement,
  keyspace,
}: SelectFacts): RefusalReason | undefined {
  if (refusal || !plan?.needsAllowFiltering) return refusal?.reason;
  const verdict = planSelect(schema, { ...statement, allowFiltering: false }, keyspace);
  return verdict.outcome === 'refused' ? verdict.reason : undefined;
}

/** A second fault, which Cassandra would report only once ALLOW FILTERING was added. */
export function hiddenObstacleOf({
  refusal,
  plan,
  schema,
  statement,
  keyspace,
}: SelectFacts): RefusalReason | undefined {
  if (!refusal || plan || statement.allowFiltering) return undefined;
  const verdict = planSelect(schema, { ...statement, allowFiltering: true }, keyspace);
  return verdict.outcome === 'refused' && verdict.reason.kind !== refusal.reason.kind
    ? verdict.reason
    : undefined;
}

/** Whether the cause is a column outside the key, and not a wrong use of the key. */
export function wantsAnIndex(reason: RefusalReason | undefined): boolean {
  return reason !== undefined && WANTS_AN_INDEX.has(reason.kind);
}
