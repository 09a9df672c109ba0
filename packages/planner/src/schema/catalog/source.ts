import type { CqlType, Value } from '@cql-explain/values';

export interface SchemaQuery {
  readonly cql: string;
  readonly values: readonly Value[];
  /** Some versions lack the table, and some roles may not read it: pass `undefined` if it is refused. */
  readonly optional: boolean;
}

export interface SchemaQueryResult {
  readonly columns: readonly { readonly name: string; readonly type: CqlType }[];
  readonly rows: readonly (readonly Value[])[];
}
