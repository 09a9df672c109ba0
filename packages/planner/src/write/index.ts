export {
  type BatchEntry,
  type BoundStatement,
  type BoundWrite,
  bindBatch,
  bindWrite,
  type WriteRequest,
} from './bind-write.ts';
export { allRows, combineMutations, countKeys, tableOf, withTimestamp } from './combine-mutations.ts';
export { type ConditionalRead, conditionalRead, fetchedRow, passesCheck } from './conditional-write.ts';
export { indexedValues } from './indexed-values.ts';
export { columnValue, isLive, isRowLive, type LiveCell, liveCells, rowValue } from './live-data.ts';
export type * from './mutation.ts';
export { mutationSize } from './mutation-size.ts';
export type * from './plan.ts';
export { planWrite } from './plan-write.ts';
export { applyDeletion, emptyRow, isEmptyRow, laterDeletion, mergeRows, survives } from './reconcile.ts';
export { WriteRefusal } from './refusal.ts';
export { type RowReader, statementMutations } from './statement-mutations.ts';
export { changeRow, hasStrictLiveness, type RowChange, viewPlans, viewUpdates } from './view-updates.ts';
