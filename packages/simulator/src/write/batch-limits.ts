import {
  BATCH_LIMITS,
  type BoundWrite,
  countKeys,
  invalid,
  type Mutation,
  mutationSize,
  type Table,
  tableOf,
} from '@cql-explain/planner/internal';
import { quoteName } from '@cql-explain/values/internal';
import type { ExecutionContext } from '../contracts/index.ts';

const { warnBytes, failBytes, warnUnloggedPartitions } = BATCH_LIMITS;

/** Cassandra's default batch thresholds. A batch of one partition is exempt from them. */
export function checkBatchLimits(
  { batchType, statements }: BoundWrite,
  mutations: readonly Mutation[],
  context: ExecutionContext,
): void {
  if (batchType === undefined) return;
  const graceless = statements
    .map(({ plan }) => plan.table)
    .filter(({ options }) => options.gcGraceSeconds === 0);
  if (batchType === 'logged' && graceless.length > 0) {
    context.warn(
      `Executing a LOGGED BATCH on ${counted(graceless)}, configured with a gc_grace_seconds of 0. ` +
        'The gc_grace_seconds is used to TTL batchlog entries, so setting gc_grace_seconds too low on ' +
        'tables involved in an atomic batch might cause batchlog entries to expire before being replayed.',
    );
  }
  const partitions = countKeys(mutations);
  if (partitions <= 1) return;
  const tables = mutations.map((mutation) => tableOf(context.schema, mutation));
  const size = mutations.reduce(
    (sum, mutation) => sum + mutationSize(tableOf(context.schema, mutation), mutation),
    0,
  );
  if (size > failBytes) throw invalid('Batch too large');
  if (size > warnBytes) {
    context.warn(
      `Batch for ${listed(tables)} is of size ${size}, exceeding specified threshold of ${warnBytes} by ${size - warnBytes}.`,
    );
  }
  if (batchType !== 'logged' && partitions > warnUnloggedPartitions) {
    context.warn(
      `Unlogged batch covering ${partitions} partitions detected against ${counted(tables)}. ` +
        'You should use a logged batch for atomicity, or asynchronous writes for performance.',
    );
  }
}

function listed(tables: readonly Table[]): string {
  return `[${[...new Set(tables)].map(({ keyspace, name }) => `${quoteName(keyspace)}.${quoteName(name)}`).join(', ')}]`;
}

function counted(tables: readonly Table[]): string {
  return `table${new Set(tables).size > 1 ? 's' : ''} ${listed(tables)}`;
}
