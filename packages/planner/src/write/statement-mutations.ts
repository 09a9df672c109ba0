import type { BoundValue } from '@cql-explain/values';
import type { Column, Table } from '../schema/index.ts';
import type { PartitionKey } from '../select/index.ts';
import { type Bindings, type Clock, evaluateTerm } from '../terms/index.ts';
import { applyOperation, deletion, type OperationContext } from './apply-operation.ts';
import { type BoundStatement, type BoundWrite, livenessOf } from './bind-write.ts';
import { type LiveCell, liveCells } from './live-data.ts';
import type { ColumnData, Mutation, Row } from './mutation.ts';
import type { Operation } from './operations.ts';
import { emptyRow, isEmptyRow, mergeColumns } from './reconcile.ts';
import { refuse } from './refusal.ts';

/** A stored row: null where there is none, and undefined where nobody has looked. */
export type RowReader = (
  table: Table,
  key: PartitionKey,
  clustering: readonly Buffer[] | 'static',
) => Row | null | undefined;

type StatementContext = Omit<OperationContext, 'current'> & {
  readonly statement: BoundStatement;
  readonly read: RowReader;
};

/** For each statement, what it writes to each of its partitions. `combineMutations` makes them ready to apply. */
export function statementMutations({ statements, request }: BoundWrite, read: RowReader): Mutation[][] {
  const nextListPlace = listPlaces(request.clock);
  const now = request.nowInSeconds;
  return statements.map((statement) => {
    const { target, keys } = statement;
    if (
      target.kind !== 'partition' &&
      (target.kind === 'rows' ? target.clusterings : target.ranges).length === 0
    ) {
      return [];
    }
    const context = { statement, read, now, nextListPlace, liveness: livenessOf(statement, now) };
    return keys.map((key) => partitionMutation(key, context));
  });
}

/** The time of the request, then a count within it. */
function listPlaces(clock: Clock): () => bigint {
  let place: bigint | undefined;
  return () => {
    place = (place ?? BigInt.asUintN(62, clock.micros()) << 32n) + 1n;
    return place;
  };
}

export function emptyMutation(table: Table, partitionKey: readonly Buffer[]): Mutation {
  const { keyspace, name } = table;
  return { keyspace, table: name, partitionKey, deletion: null, ranges: [], staticRow: null, rows: [] };
}

function partitionMutation(key: PartitionKey, context: StatementContext): Mutation {
  const { plan, target } = context.statement;
  const { table, operations } = plan;
  const mutation = emptyMutation(table, key.components);
  if (plan.statement.kind === 'delete' && operations.length === 0) {
    if (target.kind === 'ranges') {
      const ranges = target.ranges.map((range) => ({
        ...range,
        deletion: deletion('range-delete', context),
      }));
      return { ...mutation, ranges };
    }
    if (target.kind === 'partition' || table.clustering.length === 0) {
      return { ...mutation, deletion: deletion('partition-delete', context) };
    }
    const rowDeletion = deletion('row-delete', context);
    return {
      ...mutation,
      rows: target.clusterings.map((each) => ({ ...emptyRow(each), deletion: rowDeletion })),
    };
  }

  const statics = operations.filter(({ column }) => column.kind === 'static');
  const regulars = operations.filter(({ column }) => column.kind !== 'static');
  if (target.kind === 'ranges' || (target.kind === 'partition' && regulars.length > 0)) {
    throw refuse('Range deletions are not supported for specific columns');
  }
  const clusterings = target.kind === 'rows' ? target.clusterings : [];
  const liveness =
    plan.statement.kind === 'insert' && hasRowMarker(table, regulars) ? context.liveness : null;
  const rows: Row[] = [];
  const staticColumns = new Map<string, ColumnData>();
  // Cassandra applies the static operations once for each row named, so `IN` repeats a static append.
  for (const clustering of target.kind === 'rows' ? clusterings : [undefined]) {
    if (clustering) {
      rows.push({
        clustering,
        liveness,
        deletion: null,
        columns: changes(regulars, key, clustering, context),
      });
    }
    for (const [name, data] of changes(statics, key, 'static', context)) {
      addChange(staticColumns, table.columns.get(name), data);
    }
  }
  const staticRow = staticColumns.size > 0 ? { ...emptyRow([]), columns: staticColumns } : null;
  return { ...mutation, staticRow, rows: rows.filter((row) => !isEmptyRow(row)) };
}

/** With COMPACT STORAGE a row lives only through its values, unless the table has none. */
function hasRowMarker(table: Table, operations: readonly Operation[]): boolean {
  const [value] = table.regularColumns;
  if (!table.compact || !value) return true;
  if (table.clustering.length > 0 && operations.length === 0) {
    throw refuse(`Column ${value.name} is mandatory for this COMPACT STORAGE table`);
  }
  return false;
}

function changes(
  operations: readonly Operation[],
  key: PartitionKey,
  clustering: readonly Buffer[] | 'static',
  { statement, read, ...shared }: StatementContext,
): Map<string, ColumnData> {
  const columns = new Map<string, ColumnData>();
  const current = (column: Column): LiveCell[] | undefined => {
    const stored = read(statement.plan.table, key, clustering);
    if (stored === undefined) return undefined;
    const merged = new Map([[column.name, { deletion: null, cells: liveCells(column, stored, shared.now) }]]);
    addChange(merged, column, columns.get(column.name));
    return liveCells(column, { ...emptyRow([]), columns: merged }, shared.now);
  };
  const context: OperationContext = { ...shared, current };
  for (const operation of operations) {
    addChange(
      columns,
      operation.column,
      applyOperation(bindOperation(operation, statement.rowBindings), context),
    );
  }
  return columns;
}

function addChange(
  columns: Map<string, ColumnData>,
  column: Column | undefined,
  data: ColumnData | undefined,
): void {
  if (!column || !data) return;
  const earlier = columns.get(column.name);
  columns.set(column.name, earlier ? mergeColumns(column.type, earlier, data) : data);
}

function bindOperation(operation: Operation, bindings: Bindings): Operation<BoundValue> {
  switch (operation.kind) {
    case 'delete':
      return operation;
    case 'delete-element':
      return { ...operation, key: evaluateTerm(operation.key, bindings) };
    case 'set-element':
      return {
        ...operation,
        key: evaluateTerm(operation.key, bindings),
        value: evaluateTerm(operation.value, bindings),
      };
    default:
      return { ...operation, value: evaluateTerm(operation.value, bindings) };
  }
}
