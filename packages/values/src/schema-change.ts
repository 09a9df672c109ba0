/** What a SCHEMA_CHANGE result and event say. */
export type SchemaChange = {
  readonly change: 'CREATED' | 'UPDATED' | 'DROPPED';
  readonly keyspace: string;
} & (
  | { readonly target: 'KEYSPACE' }
  | { readonly target: 'TABLE' | 'TYPE'; readonly name: string }
  | {
      readonly target: 'FUNCTION' | 'AGGREGATE';
      readonly name: string;
      readonly argumentTypes: readonly string[];
    }
);
