export type * from './catalog-source.ts';
export * from './lookup.ts';
export type * from './model.ts';
