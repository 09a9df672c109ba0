import type { CqlType, Value } from '@cql-explain/values';

/** Never changed in place: a schema statement gives a new one that shares whatever it left alone. */
export interface Schema {
  readonly keyspaces: ReadonlyMap<string, Keyspace>;
}

export type Replication =
  | { readonly strategy: 'simple'; readonly factor: number }
  | { readonly strategy: 'network-topology'; readonly factors: ReadonlyMap<string, number> }
  | { readonly strategy: 'local' }
  | { readonly strategy: 'unknown'; readonly className: string };

export interface Keyspace {
  readonly name: string;
  readonly replication: Replication;
  /** The replication as `system_schema.keyspaces` holds it, `class` included. */
  readonly replicationOptions: ReadonlyMap<string, string>;
  readonly durableWrites: boolean;
  readonly virtual: boolean;
  /** Tables and materialized views, which share one namespace. */
  readonly tables: ReadonlyMap<string, Table>;
  readonly types: ReadonlyMap<string, UserType>;
  readonly functions: readonly UserFunction[];
  readonly aggregates: readonly UserAggregate[];
  /** What a live cluster holds but could not be understood: the reason, by table name. */
  readonly unreadableTables: ReadonlyMap<string, string>;
}

export type UserType = Extract<CqlType, { readonly kind: 'udt' }>;

export type ColumnKind = 'partition-key' | 'clustering' | 'static' | 'regular';

export interface Column {
  readonly name: string;
  readonly type: CqlType;
  readonly kind: ColumnKind;
  /** Its place in the partition key or the clustering; -1 for other columns. */
  readonly position: number;
  /** True only for a clustering column in DESC order. */
  readonly descending: boolean;
  readonly mask: ColumnMask | undefined;
}

export interface ColumnMask {
  readonly keyspace: string;
  readonly name: string;
  /** The arguments after the first, which is the column's own value. */
  readonly arguments: readonly { readonly type: CqlType; readonly value: Value }[];
}

export interface DroppedColumn {
  readonly name: string;
  /** User types appear as tuples, so that the type outlives them. */
  readonly type: CqlType;
  readonly kind: 'static' | 'regular';
  /** A node remembers it for DESCRIBE, but does not store it. */
  readonly mask: ColumnMask | undefined;
  /** Microseconds since the epoch. Cells written at or before it are gone. */
  readonly droppedAt: bigint;
}

export interface Table {
  /** A UUID. It survives ALTER, and changes when the table is dropped and made again. */
  readonly id: string;
  readonly keyspace: string;
  readonly name: string;
  /** Every column, in the order of `SELECT *`. */
  readonly columns: ReadonlyMap<string, Column>;
  readonly partitionKey: readonly Column[];
  readonly clustering: readonly Column[];
  /** Static and regular columns are in Cassandra's order: single cells by name, then multi-cell ones. */
  readonly staticColumns: readonly Column[];
  readonly regularColumns: readonly Column[];
  /** What a compact table stores but CQL never shows. They are in none of the lists above. */
  readonly hiddenColumns: readonly Column[];
  readonly droppedColumns: ReadonlyMap<string, DroppedColumn>;
  readonly indexes: readonly Index[];
  readonly triggers: readonly Trigger[];
  readonly options: TableOptions;
  readonly counter: boolean;
  readonly compact: boolean;
  readonly virtual: boolean;
  /** Set when this is a materialized view. */
  readonly view: ViewDefinition | undefined;
}

export interface ViewDefinition {
  /** In the view's own keyspace. */
  readonly baseTable: string;
  /** The CQL after WHERE. `viewRelations` parses it. */
  readonly where: string;
  readonly includesAllColumns: boolean;
}

export interface TableOptions {
  readonly additionalWritePolicy: string;
  readonly allowAutoSnapshot: boolean;
  readonly bloomFilterFpChance: number;
  readonly caching: ReadonlyMap<string, string>;
  readonly cdc: boolean;
  readonly comment: string;
  readonly compaction: ReadonlyMap<string, string>;
  readonly compression: ReadonlyMap<string, string>;
  readonly crcCheckChance: number;
  /** Seconds; 0 for none. */
  readonly defaultTimeToLive: number;
  readonly extensions: ReadonlyMap<string, Buffer>;
  readonly gcGraceSeconds: number;
  readonly incrementalBackups: boolean;
  readonly maxIndexInterval: number;
  readonly memtable: string;
  readonly memtableFlushPeriodInMs: number;
  readonly minIndexInterval: number;
  readonly readRepair: string;
  readonly speculativeRetry: string;
}

export type IndexKind = 'sai' | 'sasi' | 'legacy' | 'custom';

/** `values` is also the target of an index on a column that is no collection. */
export type IndexTarget = 'values' | 'keys' | 'entries' | 'full';

export interface Index {
  readonly name: string;
  readonly kind: IndexKind;
  /** Undefined only for a custom index that names no single column. */
  readonly column: string | undefined;
  readonly target: IndexTarget;
  /** As `system_schema.indexes` holds them, `target` and `class_name` included. */
  readonly options: ReadonlyMap<string, string>;
}

export interface Trigger {
  readonly name: string;
  readonly className: string;
}

export interface UserFunction {
  readonly keyspace: string;
  readonly name: string;
  readonly argumentNames: readonly string[];
  readonly argumentTypes: readonly CqlType[];
  readonly returnType: CqlType;
  readonly calledOnNullInput: boolean;
  readonly language: string;
  readonly body: string;
}

export interface UserAggregate {
  readonly keyspace: string;
  readonly name: string;
  readonly argumentTypes: readonly CqlType[];
  readonly returnType: CqlType;
  readonly stateFunction: string;
  readonly stateType: CqlType;
  readonly finalFunction: string | undefined;
  /** A CQL literal. */
  readonly initialCondition: string | undefined;
}

/** A name as a statement gives it, with or without its keyspace. */
export interface ObjectName {
  readonly keyspace?: string | null | undefined;
  readonly name: string;
}
