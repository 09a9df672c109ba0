// For the other cql-explain packages only. It changes without notice.
export { advise, withoutCodes } from './advise.ts';
export type * from './facts.ts';
export { crossesManyTombstones, readsLargePartition } from './reading.ts';
