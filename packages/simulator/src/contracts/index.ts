export type * from './access-control.ts';
export type * from './execution.ts';
export * from './request-error.ts';
export type * from './storage.ts';
