import type { BatchStatement, WriteStatement } from '@cql-explain/grammar';
import type { Schema } from '../schema/index.ts';
import type { Variable } from '../terms/index.ts';
import type { BatchType, StatementPlan, WritePlan } from './plan.ts';
import { planStatement, prepareUsing } from './plan-statement.ts';
import { refuse } from './refusal.ts';

/** Makes the checks that Cassandra makes on PREPARE, and throws its StatementError. */
export function planWrite(
  schema: Schema,
  statement: WriteStatement | BatchStatement,
  keyspace: string | undefined,
): WritePlan {
  const variables: Variable[] = [];
  if (statement.kind !== 'batch') {
    const plan = planStatement(schema, statement, keyspace, variables);
    checkTable(plan);
    const { partitionKeyIndexes } = plan;
    return { batchType: undefined, statements: [plan], timestamp: undefined, variables, partitionKeyIndexes };
  }
  const statements = statement.statements.map((each) => planStatement(schema, each, keyspace, variables));
  const { timestamp, ttl } = prepareUsing(statement, {
    schema,
    keyspace: '[batch]',
    table: '[batch]',
    variables,
  });
  if (ttl) throw refuse('Global TTL on the BATCH statement is not supported.');
  if (timestamp) checkBatchTimestamp(statement.type, statements);
  checkBatch(statement.type, statements);
  for (const plan of statements) checkTable(plan);
  // The protocol gives these indexes only where all markers belong to one table, which a batch's own does not.
  const routed =
    spansTables(statements) || timestamp?.kind === 'marker'
      ? undefined
      : statements.findLast((each) => each.partitionKeyIndexes.length > 0);
  const partitionKeyIndexes = routed?.partitionKeyIndexes ?? [];
  return { batchType: statement.type, statements, timestamp, variables, partitionKeyIndexes };
}

function checkTable({ table, timestamp, ttl, conditions }: StatementPlan): void {
  if (table.counter && timestamp) throw refuse('Cannot provide custom timestamp for counter updates');
  if (table.counter && ttl) throw refuse('Cannot provide custom TTL for counter updates');
  if (table.view) throw refuse('Cannot directly modify a materialized view');
  if (!table.virtual) return;
  if (timestamp) throw refuse('Custom timestamp is not supported by virtual tables');
  if (ttl) throw refuse('Expiring columns are not supported by virtual tables');
  if (conditions) throw refuse('Conditional updates are not supported by virtual tables');
}

function checkBatchTimestamp(type: BatchType, statements: readonly StatementPlan[]): void {
  if (statements.some(({ conditions }) => conditions)) {
    throw refuse('Cannot provide custom timestamp for conditional BATCH');
  }
  if (type === 'counter') throw refuse('Cannot provide custom timestamp for counter BATCH');
  if (statements.some(({ timestamp }) => timestamp)) {
    throw refuse('Timestamp must be set either on BATCH or individual statements');
  }
  if (statements.some(({ table }) => table.counter)) {
    throw refuse('Cannot provide custom timestamp for a BATCH containing counters');
  }
}

/** Which statements may share a batch, whether it came as text or as a BATCH message. */
export function checkBatch(type: BatchType, statements: readonly StatementPlan[]): void {
  const counters = statements.filter(({ table }) => table.counter).length;
  const virtuals = statements.filter(({ table }) => table.virtual).length;
  const conditional = statements.some(({ conditions }) => conditions);
  if (counters < statements.length) {
    if (type === 'counter') throw refuse('Cannot include non-counter statement in a counter batch');
    if (counters > 0) throw refuse('Counter and non-counter mutations cannot exist in the same batch');
  }
  if (type === 'logged' && counters > 0) throw refuse('Cannot include a counter statement in a logged batch');
  if (virtuals > 0) {
    if (type === 'logged') throw refuse('Cannot include a virtual table statement in a logged batch');
    if (virtuals < statements.length) {
      throw refuse('Mutations for virtual and regular tables cannot exist in the same batch');
    }
    if (conditional) throw refuse('Conditional BATCH statements cannot include mutations for virtual tables');
  }
  if (conditional && spansTables(statements))
    throw refuse('Batch with conditions cannot span multiple tables');
}

function spansTables(statements: readonly StatementPlan[]): boolean {
  return new Set(statements.map(({ table }) => table.id)).size > 1;
}
