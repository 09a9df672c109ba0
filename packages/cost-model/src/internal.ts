// For the other cql-explain packages only. It changes without notice.
export { certain, type Estimate, mapEstimate } from './estimate.ts';
export { sum } from './extrapolate.ts';
export { mergeRanges, nodesContacted } from './replicas.ts';
export { RowTests } from './row-tests.ts';
export type * from './sample.ts';
export { totalWeight } from './sample.ts';
export { openModel, saveModel } from './saved-model.ts';
export { countSelect, type SelectCounts } from './select-counts.ts';
export { pagesOf, selectWork } from './select-work.ts';
export { CostModel } from './time-model.ts';
export type { Work } from './work.ts';
