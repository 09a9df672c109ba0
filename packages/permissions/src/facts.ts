/** The little of a schema that permissions depend on. `Type` is however the caller holds CQL types. */
export interface SchemaFacts<Type> {
  readonly keyspaces: ReadonlyMap<string, KeyspaceFacts<Type>>;
}

export interface KeyspaceFacts<Type> {
  /** Tables and materialized views. */
  readonly tables: ReadonlyMap<string, TableFacts>;
  readonly functions: readonly FunctionFacts<Type>[];
  readonly aggregates: readonly AggregateFacts<Type>[];
}

export interface TableFacts {
  /** A column is masked where `mask` is not undefined. */
  readonly columns: ReadonlyMap<string, { readonly mask?: unknown }>;
  readonly indexes: readonly { readonly name: string }[];
  /** Set for a materialized view. */
  readonly view?: { readonly baseTable: string };
}

export interface FunctionFacts<Type> {
  readonly name: string;
  readonly argumentTypes: readonly Type[];
}

export interface AggregateFacts<Type> extends FunctionFacts<Type> {
  readonly stateFunction: string;
  readonly stateType: Type;
  readonly finalFunction?: string;
}

/** What a statement is judged against. */
export interface StatementScope<Type> {
  readonly schema: SchemaFacts<Type>;
  /** The keyspace in use. */
  readonly keyspace?: string;
  /** A type as CQL, the way `system_schema` spells it. */
  readonly printType: (type: Type) => string;
}

/** What statements about roles are judged against as well. */
export interface RoleFacts {
  /** The role that logged in, then every role that it inherits from. */
  readonly callerRoles: readonly string[];
  /** Whether a role is a superuser, or inherits from one. */
  readonly isSuperuser: (role: string) => boolean;
  readonly roleOfIdentity: (identity: string) => string | undefined;
}
