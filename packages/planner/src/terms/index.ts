import type { Selector, SelectStatement, Term } from '@cql-explain/grammar';
import type { BoundValue, CqlType, Value } from '@cql-explain/values';
import type { Column, Schema, Table } from '../schema/index.ts';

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

export interface Clock {
  /** Microseconds since the epoch. */
  readonly micros: () => bigint;
}

export interface Bindings {
  readonly values: readonly BoundValue[];
  readonly clock: Clock;
}

export type PreparedTerm = { readonly type: CqlType } & (
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'marker'; readonly index: number }
  | { readonly kind: 'computed'; readonly markers: readonly number[] }
);

/** Type-checks a term. Throws StatementError. Terms with no marker and no impure call become constants. */
export declare function prepareTerm(term: Term, receiver: Receiver, scope: TermScope): PreparedTerm;
export declare function isAssignable(term: Term, receiver: Receiver, scope: TermScope): boolean;
/** Bound values come back validated, sets and maps sorted. A collection comes back packed, even if empty. */
export declare function evaluateTerm(term: PreparedTerm, bindings: Bindings): BoundValue;
export declare function hasMarkers(term: PreparedTerm): boolean;
/** Runs `work`, turning a ValueError into an `invalid` StatementError. */
export declare function asStatementError<T>(work: () => T): T;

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

export interface Selection {
  /** The result's columns; for SELECT JSON the one column `[json]`. */
  readonly columns: readonly Receiver[];
  /** The table's columns that the selectors read, each once. */
  readonly tableColumns: readonly Column[];
  readonly isWildcard: boolean;
  readonly isAggregate: boolean;
  /** The user-defined functions and aggregates that it calls. */
  readonly userFunctions: readonly { keyspace: string; name: string; argumentTypes: readonly CqlType[] }[];
}

export declare function prepareSelection(select: SelectStatement, table: Table, scope: TermScope): Selection;

/** One result row: from one row, or from a group, which may be empty if the selection aggregates. */
export declare function evaluateSelection(
  selection: Selection,
  rows: Iterable<SelectedRow>,
  bindings: Bindings,
  options?: { readonly unmask?: boolean },
): Value[];

export interface PreparedSelector extends Receiver {
  readonly columns: readonly Column[];
  readonly isAggregate: boolean;
  /** Whether it keeps its column's order, which GROUP BY needs of a function. */
  readonly isMonotonic: boolean;
}

/** One selector alone, for GROUP BY floor(…). */
export declare function prepareSelector(selector: Selector, table: Table, scope: TermScope): PreparedSelector;
export declare function evaluateSelector(
  selector: PreparedSelector,
  row: SelectedRow,
  bindings: Bindings,
): Value;
