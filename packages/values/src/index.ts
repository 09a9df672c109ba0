export type { BoundValue, CqlType, NativeTypeName, UdtField, Value } from './types.ts';
