export { columnValue, isLive, isRowLive, type LiveCell, liveCells, rowValue } from './live-data.ts';
export type * from './mutation.ts';
export { applyDeletion, emptyRow, isEmptyRow, laterDeletion, mergeRows, survives } from './reconcile.ts';
