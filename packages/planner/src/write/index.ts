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
export * from './effects/effects.ts';
export { type StoredData, type StoredRows, type StoredValue, storedRow } from './effects/stored-rows.ts';
export { bindUnknownValues } from './effects/unknown-values.ts';
export { type BatchEffects, writeEffects } from './effects/write-effects.ts';
export { indexedValues } from './indexed-values.ts';
export { columnValue, isRowLive, liveCells, rowValue } from './live-data.ts';
export type * from './mutation.ts';
export { BATCH_LIMITS, mutationSize } from './mutation-size.ts';
export { needsRead } from './operations.ts';
export type * from './plan.ts';
export { planWrite } from './plan-write.ts';
export { applyDeletion, emptyRow, isEmptyRow, laterDeletion, mergeRows, survives } from './reconcile.ts';
export { WriteRefusal } from './refusal.ts';
export { type RowReader, statementMutations } from './statement-mutations.ts';
export { changeRow, hasStrictLiveness, type RowChange, viewPlans, viewUpdates } from './view-updates.ts';
