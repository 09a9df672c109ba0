import { CqlSyntaxError, parseCassandra } from '@cql-explain/grammar';
import {
  bindBatch,
  bindWrite,
  conditionalRead,
  planWrite,
  type Schema,
  StatementError,
  statementMutations,
  type WritePlan,
} from '@cql-explain/planner/internal';
import type { Outcome } from './connection.ts';
import { FIXED_CLOCK } from './markers.ts';
import type { GeneratedWrite } from './write-generator.ts';

/** Errors that turn on what is stored, which the planner is not shown here. */
const STORED_DATA_ERROR = /^List index -?\d+ out of bound|a list which is null$/;
/** Cassandra finds these only in the conditions that it gets as far as testing. */
export const TESTED_CONDITION_ERROR =
  /^Invalid (comparison with|'unset' value in condition|negative list index|null value for \w+ element)/;

export function notApplied({ pages }: Outcome): boolean {
  return pages[0]?.[0]?.[0]?.[0] === 0;
}

/** Whether the planner, from the schema alone, gives Cassandra's verdict. */
export function predict(
  write: GeneratedWrite,
  schema: Schema,
  keyspace: string,
  stock: Outcome,
): 'right' | 'depends on stored data' | `wrong: ${string}` {
  const predicted = verdict(write, schema, keyspace, notApplied(stock));
  if (predicted === (stock.error?.code ?? 'accepted')) return 'right';
  const message = stock.error?.message ?? '';
  const undecided = STORED_DATA_ERROR.test(message) || TESTED_CONDITION_ERROR.test(message);
  return predicted === 'accepted' && undecided ? 'depends on stored data' : `wrong: ${predicted}`;
}

function verdict(write: GeneratedWrite, schema: Schema, keyspace: string, unapplied: boolean): string {
  const { statements, batchMessage, consistency } = write;
  const request = {
    schema,
    consistency,
    serialConsistency: 'SERIAL',
    clock: FIXED_CLOCK,
    timestamp: 1n,
    nowInSeconds: 1,
  } as const;
  const planOf = (cql: string): WritePlan => {
    const statement = parseCassandra(cql);
    const { kind } = statement;
    if (kind !== 'insert' && kind !== 'update' && kind !== 'delete' && kind !== 'batch') throw new Error(cql);
    return planWrite(schema, statement, keyspace);
  };
  try {
    const bound = batchMessage
      ? bindBatch(
          batchMessage,
          statements.map(({ cql, values }) => ({ plan: planOf(cql), values })),
          request,
        )
      : bindWrite(planOf(statements[0].cql), statements[0].values, request);
    if (bound.conditional) conditionalRead(bound);
    // Cassandra looks at the values of a conditional write only once it applies it.
    if (!unapplied) statementMutations(bound, () => undefined);
    return 'accepted';
  } catch (error) {
    if (error instanceof CqlSyntaxError) return 'syntax-error';
    if (error instanceof StatementError) return error.code;
    throw error;
  }
}
