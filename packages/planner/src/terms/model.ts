import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import type { Clock } from '@cql-explain/values/internal';
import type { Column, Schema } from '../schema/index.ts';

export type { Clock };

/** What a term is assigned to or compared with: a column, `[limit]`, `key(m)`, `in(c)`… */
export interface Receiver {
  readonly name: string;
  readonly type: CqlType;
}

/** A bind marker as PREPARE reports it. */
export interface Variable extends Receiver {
  readonly index: number;
  readonly keyspace: string;
  readonly table: string;
  /** The receiver's name, which differs from `name` for a named marker. */
  readonly receiver: string;
}

export interface TermScope {
  readonly schema: Schema;
  readonly keyspace: string;
  readonly table: string;
  /** Preparing a marker sets `variables[marker.index]`. Start with `[]`, shared by a whole statement. */
  readonly variables: Variable[];
}

export interface Bindings {
  readonly values: readonly BoundValue[];
  readonly clock: Clock;
}

export type PreparedTerm = { readonly type: CqlType } & (
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'marker'; readonly index: number }
  | { readonly kind: 'computed'; readonly markers: readonly number[]; readonly evaluate: Evaluator }
);

export interface CellTimes {
  /** A set's element, a map's key, a UDT field's position in 2 bytes; anything for lists; else null. */
  readonly path: Buffer | null;
  readonly timestamp: bigint;
  /** Seconds left, or null where the cell does not expire. */
  readonly ttl: number | null;
}

export interface SelectedRow {
  /** The whole value, a multi-cell one packed. */
  value(column: Column): Value;
  /** The live cells in order. Asked only for writetime, maxwritetime and ttl. */
  cells(column: Column): readonly CellTimes[];
}

export interface Input {
  readonly bindings: Bindings;
  /** A group. Outside an aggregate a column reads the first row. A term has no rows. */
  readonly rows: readonly SelectedRow[];
  readonly unmask: boolean;
}

export type Evaluator = (input: Input) => BoundValue;

export interface FunctionReference {
  readonly keyspace: string;
  readonly name: string;
  readonly argumentTypes: readonly CqlType[];
}

export interface Selection {
  /** The result's columns; for SELECT JSON the one column `[json]`. */
  readonly columns: readonly Receiver[];
  /** The table's columns that the selectors read, each once. */
  readonly tableColumns: readonly Column[];
  readonly isAggregate: boolean;
  /** The user-defined functions and aggregates that it calls. */
  readonly userFunctions: readonly FunctionReference[];
  readonly evaluators: readonly Evaluator[];
}

export interface PreparedSelector extends Receiver {
  readonly columns: readonly Column[];
  readonly isAggregate: boolean;
  /** Whether it keeps its column's order, which GROUP BY needs of a function. */
  readonly isMonotonic: boolean;
  readonly evaluate: Evaluator;
}
