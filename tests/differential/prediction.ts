import { CqlSyntaxError, parseCassandra } from '@cql-explain/grammar';
import {
  type BoundSelect,
  bindSelect,
  consistencyRefusal,
  planSelect,
  RefusalError,
  requestRefusal,
  type Schema,
  type SelectPlan,
  StatementError,
} from '@cql-explain/planner/internal';
import { describeColumn, type Outcome, type Statement } from './connection.ts';
import { FIXED_CLOCK } from './markers.ts';

export interface Prediction {
  /** Set whenever PREPARE would succeed. */
  readonly plan?: SelectPlan | undefined;
  readonly bound?: BoundSelect | undefined;
  /** `reason` is set for a well-formed statement, whose message must then be Cassandra's. */
  readonly error?: { readonly code: string; readonly message: string; readonly reason?: string | undefined };
}

/** What the planner alone says will happen. */
export function predict(schema: Schema, keyspace: string, statement: Statement): Prediction {
  let plan: SelectPlan | undefined;
  try {
    const tree = parseCassandra(statement.cql);
    if (tree.kind !== 'select') throw new Error(`Not a SELECT: ${statement.cql}`);
    const verdict = planSelect(schema, tree, keyspace);
    plan = verdict.outcome === 'planned' ? verdict.plan : verdict.prepared;
    const { consistency = 'ONE', pageSize } = statement;
    // Cassandra checks the level before anything else that it leaves until execution.
    const level = plan && consistencyRefusal(consistency, { kind: 'read' });
    if (level) throw new RefusalError(level, { kind: 'consistency' });
    if (verdict.outcome === 'refused') throw new RefusalError(verdict.message, verdict.reason);
    const bound = bindSelect(verdict.plan, { values: statement.values ?? [], clock: FIXED_CLOCK });
    const refusal = requestRefusal(verdict.plan, bound, { consistency, pageSize, replicationFactor: 1 });
    if (refusal) throw new RefusalError(refusal.message, refusal.reason);
    return { plan, bound };
  } catch (error) {
    if (error instanceof CqlSyntaxError) return { error: { code: 'syntax-error', message: error.message } };
    if (!(error instanceof StatementError)) throw error;
    const reason = error instanceof RefusalError ? error.reason.kind : undefined;
    return { plan, error: { code: error.code, message: error.message, reason } };
  }
}

/** How Cassandra's verdict differs from the prediction. */
export function misprediction(
  { plan, error }: Prediction,
  statement: Statement,
  stock: Outcome,
): string | undefined {
  if (error?.code !== stock.error?.code) {
    return `verdict: Cassandra ${stock.error?.message ?? 'accepted'}, planner ${error?.message ?? 'accepted'}`;
  }
  if (error?.reason && isWordingFixed(statement, error.message) && error.message !== stock.error?.message) {
    return `message: Cassandra ${stock.error?.message}, planner ${error.message}`;
  }
  if (!statement.prepare) return undefined;
  const prepared = plan && {
    variables: plan.variables.map(describeColumn),
    partitionKeyIndexes: plan.partitionKeyIndexes,
  };
  const [expected, actual] = [stock.prepared, prepared].map((answer) => JSON.stringify(answer));
  return expected === actual
    ? undefined
    : `PREPARE: Cassandra ${expected} (${stock.error?.message}), planner ${actual} (${error?.message})`;
}

/** Cassandra lists a UDT's fields and a tuple's conflicts in hash order, and prints a function's Java signature. */
function isWordingFixed({ cql, values = [] }: Statement, message: string): boolean {
  // With a second fault in its values, a statement may be refused for either.
  if (values.some((value) => !Buffer.isBuffer(value)) || /\bnull\b|LIMIT 0/.test(cql)) return false;
  const isConflict = /more than one|both an equality|two inequalities/i.test(message);
  return !(isConflict && /\(\w+(, \w+)+\) (IN|[=<>])/.test(cql)) && !/!= .*\{|Only monotonic/.test(message);
}

/** Each set of names that the trace may give after "Scanning with"; the empty text for no index. */
export function predictedIndexes({ plan, bound }: Prediction): string[] {
  if (!plan?.index) return [''];
  const choices = (plan.indexCandidates.length > 0 ? plan.indexCandidates : [plan.index]).flatMap(
    ({ kind, indexes }) => {
      const names = indexes.map(({ name }) => name).sort();
      // SASI indexes work together, but the trace names whichever of them leads.
      return kind === 'sasi' ? names : [names.join(',')];
    },
  );
  // For a read that can find nothing, Cassandra may or may not get as far as choosing.
  return bound?.empty ? ['', ...choices] : choices;
}
