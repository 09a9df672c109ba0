import {
  type Bindings,
  type BoundSelect,
  bindSelect,
  type Refusal,
  RefusalError,
  replicationFactor,
  requestRefusal,
  type Schema,
  type SelectPlan,
  type Variable,
} from '@cql-explain/planner/internal';
import type { BoundValue } from '@cql-explain/values';
import type { ExplainRequest } from './api.ts';
import { ERROR_CODE, ExplainError } from './errors.ts';

export function withValues(values: readonly BoundValue[]): Bindings {
  return { values, clock: { micros: () => BigInt(Date.now()) * 1000n } };
}

/** Undefined where GENERIC_PLAN leaves markers without values. */
export function bindRequest(
  given: ExplainRequest['values'],
  variables: readonly Variable[],
  genericPlan: boolean,
): Bindings | undefined {
  const count = given === undefined ? 0 : 'size' in given ? given.size : given.length;
  if (genericPlan) {
    if (count > 0)
      throw invalidValues(
        'GENERIC_PLAN takes no values. Leave out the option to explain the statement with them',
      );
    return variables.length === 0 ? withValues([]) : undefined;
  }
  if (count === 0 && variables.length > 0) {
    throw invalidValues('The statement has markers but no values. Bind them, or use EXPLAIN (GENERIC_PLAN)');
  }
  const values =
    given !== undefined && 'size' in given ? variables.map(({ name }) => named(given, name)) : (given ?? []);
  if (values.length !== variables.length) {
    throw invalidValues(
      `There were ${variables.length} markers(?) in CQL but ${values.length} bound variables`,
    );
  }
  return withValues(values);
}

/** `obstacle` is set where Cassandra would refuse these values, or this consistency or page size. */
export function bindSelectRequest(
  plan: SelectPlan,
  bindings: Bindings,
  schema: Schema,
  { consistency, pageSize }: Pick<ExplainRequest, 'consistency' | 'pageSize'>,
): { bound: BoundSelect | undefined; obstacle: Refusal | undefined } {
  try {
    const bound = bindSelect(plan, bindings);
    const replication = schema.keyspaces.get(plan.table.keyspace)?.replication;
    const copies = (replication && replicationFactor(replication)) ?? 1;
    return {
      bound,
      obstacle: requestRefusal(plan, bound, { consistency, pageSize, replicationFactor: copies }),
    };
  } catch (error) {
    if (error instanceof RefusalError) return { bound: undefined, obstacle: error };
    throw error;
  }
}

function named(values: ReadonlyMap<string, BoundValue>, name: string): BoundValue {
  const value = values.get(name);
  if (value === undefined) throw invalidValues(`No value was bound to the marker ${name}`);
  return value;
}

function invalidValues(message: string): ExplainError {
  return new ExplainError(ERROR_CODE.invalid, message);
}
