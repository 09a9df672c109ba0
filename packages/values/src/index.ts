export type { Consistency } from './consistency.ts';
export type { SchemaChange } from './schema-change.ts';
export type { BoundValue, CqlType, NativeTypeName, UdtField, Value } from './types.ts';
