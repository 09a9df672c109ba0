import {
  type BoundWrite,
  type Column,
  type ConditionalRead,
  combineMutations,
  compareClusterings,
  conditionalRead,
  fetchedRow,
  passesCheck,
  type Row,
  type RowReader,
  rowValue,
  statementMutations,
  withTimestamp,
} from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { encodeBoolean, NATIVE } from '@cql-explain/values/internal';
import type { ExecutionContext, PartitionReader, StatementResult } from '../contracts/index.ts';
import { paxosTimestamp } from './paxos-timestamp.ts';
import { checkValueLimits } from './value-limits.ts';
import { viewMutations } from './views.ts';

/** The live data that the conditions are tested against. */
interface Current {
  readonly staticRow: Row | undefined;
  readonly rows: readonly Row[];
}

export function executeConditional(write: BoundWrite, context: ExecutionContext): StatementResult {
  const read = conditionalRead(write);
  const { table } = read;
  const partition = context.storage.beginPaxos(table, read.key.components);
  const current = readCurrent(read, partition, context.nowInSeconds);
  const find = (clustering: readonly Buffer[] | 'static'): Row | undefined =>
    clustering === 'static'
      ? current.staticRow
      : current.rows.find((row) => compareClusterings(table, row.clustering, clustering) === 0);

  if (!read.checks.every((check) => passesCheck(check, find(check.clustering), context.nowInSeconds))) {
    context.trace('CAS precondition does not match current values');
    const rows = shownRows(read, current, context.nowInSeconds);
    return answer(read, false, rows.length > 0 ? read.shown : [], rows);
  }
  const reader: RowReader = (_table, _key, clustering) => find(clustering) ?? null;
  const mutations = combineMutations(context.schema, statementMutations(write, reader).flat()).map(
    (mutation) => withTimestamp(mutation, paxosTimestamp(mutation, partition, context)),
  );
  checkValueLimits(mutations, context.schema);
  context.storage.write(mutations, { type: 'CAS', viewMutations: viewMutations(mutations, context) });
  return answer(read, true, [], []);
}

function readCurrent(read: ConditionalRead, partition: PartitionReader, now: number): Current {
  const staticRow = fetchedRow(read, partition.staticRow(), now);
  const named = read.checks.flatMap(({ clustering }) => (clustering === 'static' ? [] : [clustering]));
  if (named.length > 0) {
    return {
      staticRow,
      rows: named.flatMap((clustering) => fetchedRow(read, partition.row(clustering), now) ?? []),
    };
  }
  // With only static conditions Cassandra reads the first live row too, and shows it in a refusal.
  for (const stored of partition.rows()) {
    const row = fetchedRow(read, stored, now);
    if (row) return { staticRow, rows: [row] };
  }
  return { staticRow, rows: [] };
}

/** Cassandra 5.0 applies no column masks to this answer. */
function shownRows({ key, shown }: ConditionalRead, { staticRow, rows }: Current, now: number): Value[][] {
  return (rows.length === 0 && staticRow ? [undefined] : rows).map((row) =>
    shown.map((column) => rowValue(column, key.components, column.kind === 'static' ? staticRow : row, now)),
  );
}

function answer(
  { table }: ConditionalRead,
  applied: boolean,
  columns: readonly Column[],
  rows: readonly Value[][],
): StatementResult {
  return {
    kind: 'rows',
    columns: [{ name: '[applied]', type: NATIVE.boolean }, ...columns].map(({ name, type }) => ({
      keyspace: table.keyspace,
      table: table.name,
      name,
      type,
    })),
    rows: (rows.length > 0 ? rows : [[]]).map((row) => [encodeBoolean(applied), ...row]),
  };
}
