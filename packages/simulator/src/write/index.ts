import type { BatchStatement, WriteStatement } from '@cql-explain/grammar';
import {
  type BatchEntry,
  type BatchType,
  type BoundWrite,
  bindBatch,
  bindWrite,
  planWrite,
  type WritePlan,
} from '@cql-explain/planner/internal';
import type { Executable, ExecutionContext, Scope, StatementResult } from '../contracts/index.ts';
import { executeConditional } from './conditional.ts';
import { executeUnconditional } from './unconditional.ts';

export { buildView } from './views.ts';

export function prepareWrite(
  statement: WriteStatement | BatchStatement,
  scope: Scope,
): Executable & { readonly plan: WritePlan } {
  const plan = planWrite(scope.schema, statement, scope.keyspace);
  return {
    plan,
    variables: plan.variables,
    partitionKeyIndexes: plan.partitionKeyIndexes,
    execute: (context) => execute(bindWrite(plan, context.values, context), context),
  };
}

/** Runs a BATCH message. */
export function executeBatch(
  type: BatchType,
  entries: readonly BatchEntry[],
  context: ExecutionContext,
): StatementResult {
  return execute(bindBatch(type, entries, context), context);
}

function execute(write: BoundWrite, context: ExecutionContext): StatementResult {
  return write.conditional ? executeConditional(write, context) : executeUnconditional(write, context);
}
