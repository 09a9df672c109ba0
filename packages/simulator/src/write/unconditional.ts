import {
  type BoundWrite,
  combineMutations,
  countKeys,
  type Mutation,
  type RowReader,
  statementMutations,
} from '@cql-explain/planner/internal';
import type { WriteType } from '@cql-explain/protocol';
import type { ExecutionContext, StatementResult } from '../contracts/index.ts';
import { checkBatchLimits } from './batch-limits.ts';
import { checkValueLimits } from './value-limits.ts';
import { viewMutations } from './views.ts';

export function executeUnconditional(write: BoundWrite, context: ExecutionContext): StatementResult {
  const read: RowReader = (table, key, clustering) => {
    const partition = context.storage.read(table, key.components);
    return (clustering === 'static' ? partition.staticRow() : partition.row(clustering)) ?? null;
  };
  const mutations = combineMutations(context.schema, statementMutations(write, read).flat());
  checkValueLimits(mutations, context.schema);
  checkBatchLimits(write, mutations, context);
  if (mutations.length > 0) {
    context.storage.write(mutations, {
      type: writeType(write, mutations),
      viewMutations: viewMutations(mutations, context),
    });
  }
  return { kind: 'void' };
}

/** A logged batch of one partition is atomic as it is, and skips the batch log. */
function writeType({ statements, batchType }: BoundWrite, mutations: readonly Mutation[]): WriteType {
  if (statements.some(({ plan }) => plan.table.counter)) return 'COUNTER';
  if (countKeys(mutations) === 1) return 'SIMPLE';
  return batchType === 'logged' ? 'BATCH' : 'UNLOGGED_BATCH';
}
