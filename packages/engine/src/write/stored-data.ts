import {
  type BatchEffects,
  type BoundWrite,
  type Column,
  needsRead,
  type StoredData,
  type StoredRows,
  type StoredValue,
  storedRow,
  type Table,
  viewPlans,
  writeEffects,
} from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { decodeBigint, isMultiCell, quoteName } from '@cql-explain/values/internal';
import type { ExplainContext } from '../context.ts';
import { isClusterError } from '../errors.ts';

type Lookup = Parameters<StoredData>;

/** Rows read under one range or partition deletion. What lies beyond is reported as not read. */
const MAX_COVERED_ROWS = 100;

/** Reads the stored rows that decide what the write does, as far as the caller may and the budget allows. */
export async function effectsOnStoredData(
  write: BoundWrite,
  context: ExplainContext,
): Promise<{ effects: BatchEffects; probed: boolean }> {
  const wanted = new Map<string, Lookup>();
  const blind = writeEffects(write, (...lookup) => void wanted.set(idOf(lookup), lookup));
  const found = new Map<string, StoredRows>();
  const closed = new Set<Table>();
  for (const [id, lookup] of context.options.costs && !write.valuesUnknown ? wanted : []) {
    const [table] = lookup;
    const rows = closed.has(table) ? undefined : await readRows(lookup, write, context);
    if (rows) found.set(id, rows);
    else closed.add(table);
  }
  if (found.size === 0) return { effects: blind, probed: false };
  return { effects: writeEffects(write, (...lookup) => found.get(idOf(lookup))), probed: true };
}

function idOf([table, partitionKey, prefix]: Lookup): string {
  const parts = [...partitionKey, ...(prefix === 'static' ? [] : prefix)].map((value) =>
    value.toString('hex'),
  );
  return [table.id, prefix === 'static', ...parts].join(' ');
}

async function readRows(
  [table, partitionKey, prefix]: Lookup,
  write: BoundWrite,
  { prober, unmasked }: ExplainContext,
): Promise<StoredRows | undefined> {
  const isStatic = prefix === 'static';
  const columns = isStatic ? table.staticColumns : table.regularColumns;
  const keys = [...table.partitionKey, ...(isStatic ? [] : table.clustering)];
  // Of the other columns, the write time says all that matters, and keeps large values off the wire.
  const valued = columns.filter((column) => needsValue(column, table, write));
  const timed = columns.filter(({ type }) => !isMultiCell(type));
  if (!unmasked && [...keys, ...columns].some(({ mask }) => mask)) return undefined;

  const values = [...partitionKey, ...(isStatic ? [] : prefix)];
  const maxRows = values.length === keys.length ? 1 : MAX_COVERED_ROWS + 1;
  const selectors = [
    ...[...keys, ...valued].map(({ name }) => quoteName(name)),
    ...timed.map(({ name }) => `writetime(${quoteName(name)})`),
  ];
  const where = keys.slice(0, values.length).map(({ name }) => `${quoteName(name)} = ?`);
  const from = `${quoteName(table.keyspace)}.${quoteName(table.name)}`;
  const cql = `SELECT ${selectors.join(', ')} FROM ${from} WHERE ${where.join(' AND ')} LIMIT ${maxRows}`;
  const result = await prober.read({ cql, values, maxRows }).catch((error: unknown) => {
    // A role may write what it may not read. The report then says what it could not see.
    if (isClusterError(error)) return undefined;
    throw error;
  });
  if (!result) return undefined;

  const rows = result.rows.flatMap((row) => {
    const clustering = row.slice(table.partitionKey.length, keys.length);
    // A partition that has only static values comes back as a row with no clustering.
    if (!clustering.every((value) => value !== null)) return [];
    return storedRow(clustering, storedValues(row.slice(keys.length), columns, valued, timed));
  });
  return { rows, complete: result.rows.length <= MAX_COVERED_ROWS };
}

function needsValue(column: Column, table: Table, { statements, request }: BoundWrite): boolean {
  const operations = statements
    .flatMap(({ plan }) => plan.operations)
    .filter((each) => each.column === column);
  if (isMultiCell(column.type)) {
    return operations.length > 0 || table.indexes.some((index) => index.column === column.name);
  }
  return (
    operations.some(needsRead) ||
    viewPlans(request.schema, table).some(({ keyColumn }) => keyColumn === column)
  );
}

function storedValues(
  row: readonly Value[],
  columns: readonly Column[],
  valued: readonly Column[],
  timed: readonly Column[],
): StoredValue[] {
  return columns.map((column) => {
    const time = timed.includes(column) ? row[valued.length + timed.indexOf(column)] : null;
    const value = valued.includes(column) ? row[valued.indexOf(column)] : time && Buffer.alloc(0);
    return { column, value: value ?? null, timestamp: time ? decodeBigint(time) : undefined };
  });
}
