export type * from './mutation.ts';
