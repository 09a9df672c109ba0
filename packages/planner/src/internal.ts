// For the other cql-explain packages only. It changes without notice.
export * from './errors.ts';
export * from './ring/index.ts';
export * from './schema/index.ts';
export * from './select/index.ts';
export * from './terms/index.ts';
export * from './write/index.ts';
