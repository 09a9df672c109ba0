import type { Relation } from '@cql-explain/grammar';
import {
  type Bindings,
  type BoundCondition,
  type Condition,
  evaluateTerm,
  type PlannedCondition,
} from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import { compareValues, unpackElements } from '@cql-explain/values/internal';
import type { Facts, SelectFacts, WriteFacts } from '../facts.ts';
import { rewritten, unlessInvalid } from '../fixes/statements.ts';
import type { Finding } from '../rule.ts';
import { named } from '../words.ts';

const NOW_MATCHES = 'This changes the results: the query can then return rows.';

export function emptyRange(facts: Facts): Finding[] {
  return facts.kind === 'select' ? ofSelect(facts) : ofWrite(facts);
}

function ofSelect(facts: SelectFacts): Finding[] {
  const { plan, bound, refusal, bindings } = facts;
  if (!plan || !bound || !bindings || refusal) return [];
  const conditions = plan.conditions.flatMap((condition) => withValues(condition, bindings));
  const noValues = conditions.find(
    ({ condition, values }) => condition.operator === 'in' && values.length === 0,
  );
  if (noValues) {
    return finding(
      `This can never return a row, because the IN list of ${named(noValues.condition.columns)} is empty.`,
      {
        description: 'Skip the query when the list is empty, or find out why it is.',
        cql: [],
      },
    );
  }
  for (const lower of conditions.filter(({ condition }) => condition.operator.startsWith('>'))) {
    const upper = conditions.find(
      ({ condition }) => condition.operator.startsWith('<') && sameSubject(condition, lower.condition),
    );
    const fault = upper && faultOf(lower, upper, bound.empty);
    if (!fault) continue;
    const subject = `${lower.condition.subject === 'token' ? 'the token of ' : ''}${named(lower.condition.columns)}`;
    const where = mended(facts.statement.where, lower.condition.relation, upper.condition.relation, fault);
    return fault === 'reversed'
      ? finding(
          `This can never return a row, because the lower bound of ${subject} is above its upper bound.`,
          {
            description: 'Swap the bounds. They go by value, whatever the clustering order is.',
            cql: rewritten(facts, { where }),
            tradeoff: NOW_MATCHES,
          },
        )
      : finding(
          `This can never return a row, because both bounds of ${subject} are the same value, and that value is left out.`,
          {
            description: 'Include the bounds, with >= and <=.',
            cql: rewritten(facts, { where }),
            tradeoff: NOW_MATCHES,
          },
        );
  }
  return bound.empty
    ? finding('This can never return a row, because no key meets all of its conditions.', checkValues())
    : [];
}

/** `BoundSelect` has no values for a read that is empty. None where Cassandra would not look at them either. */
function withValues(condition: PlannedCondition, bindings: Bindings): BoundCondition[] {
  const terms = unlessInvalid(() => condition.terms.map((term) => evaluateTerm(term, bindings)));
  if (!terms?.every((value) => Buffer.isBuffer(value))) return [];
  return [{ condition, values: condition.boundList ? terms.flatMap((list) => unpackElements(list)) : terms }];
}

function sameSubject(a: Condition, b: Condition): boolean {
  return (
    a.subject === b.subject &&
    a.columns.length === b.columns.length &&
    a.columns.every((column, at) => column === b.columns[at])
  );
}

function faultOf(
  lower: BoundCondition,
  upper: BoundCondition,
  readsNothing: boolean,
): 'reversed' | 'open' | undefined {
  const [[from], [to]] = [lower.values, upper.values];
  const { subject, columns, terms, role } = lower.condition;
  const type = subject === 'column' ? columns[0]?.type : terms[0]?.type;
  // An index can have an order of its own, and a token range can end at the ring's minimum.
  if (!from || !to || !type || role === 'index' || (role !== 'filter' && !readsNothing)) return undefined;
  const order = compareValues(type, from, to);
  if (order > 0) return 'reversed';
  return order === 0 && (lower.condition.operator === '>' || upper.condition.operator === '<')
    ? 'open'
    : undefined;
}

function mended(
  where: readonly Relation[],
  lower: Relation,
  upper: Relation,
  fault: 'reversed' | 'open',
): Relation[] {
  return where.map((relation): Relation => {
    if ((relation !== lower && relation !== upper) || !('operator' in relation)) return relation;
    const becomesLower = (relation === lower) !== (fault === 'reversed');
    const inclusive = fault === 'open' || relation.operator.endsWith('=');
    return { ...relation, operator: becomesLower ? (inclusive ? '>=' : '>') : inclusive ? '<=' : '<' };
  });
}

function ofWrite({ write }: WriteFacts): Finding[] {
  const statements = write && !write.valuesUnknown ? write.statements : [];
  const at = statements.findIndex(
    ({ keys, target }) =>
      keys.length === 0 ||
      (target.kind === 'ranges' && target.ranges.length === 0) ||
      (target.kind === 'rows' && target.clusterings.length === 0),
  );
  if (at < 0) return [];
  const subject = write?.batchType === undefined ? 'This' : `Statement ${at + 1} of this batch`;
  return finding(
    `${subject} changes nothing, because an IN list is empty or a range ends before it starts.`,
    checkValues(),
  );
}

function checkValues(): Fix {
  return { description: 'Check the values that the application puts into the WHERE clause.', cql: [] };
}

function finding(message: string, fix: Fix): Finding[] {
  return [{ severity: 'warning', message, fixes: [fix] }];
}
