import { isPrimaryKey, type Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { isMultiCell, quoteName, unpackFields } from '@cql-explain/values/internal';
import type { Outcome } from './connection.ts';
import { difference, type Pair } from './harness.ts';
import type { Timeline } from './write-timeline.ts';

/** How a table's rows, their order, their write times or their TTLs differ between the two clusters. */
export async function contentsDifference(
  pair: Pair,
  table: Table,
  timeline: Timeline,
  nowInSeconds: number,
): Promise<string | undefined> {
  const columns = [...table.columns.values()];
  // A counter's write time is its leader's, whatever the client said.
  const timed = table.counter ? [] : columns.filter((column) => !isPrimaryKey(column));
  const selectors = [
    ...timed.map(({ name }) => `writetime(${quoteName(name)})`),
    ...timed.map(({ name }) => `ttl(${quoteName(name)})`),
    ...columns.map(({ name }) => quoteName(name)),
  ];
  const cql = `SELECT ${selectors.join(', ')} FROM ${table.name}`;
  const comparable = (value: Value, position: number): Value => {
    const column = timed[position];
    if (!column || !value) return value;
    // After its count, a list is laid out like a tuple, and that may hold nulls.
    const times = isMultiCell(column.type) ? unpackFields(value.subarray(4)) : [value];
    return Buffer.from(times.map((time) => time && timeline.describe(time.readBigInt64BE())).join());
  };
  const normalized = (outcome: Outcome): Outcome => ({
    ...outcome,
    pages: outcome.pages.map((page) => page.map((row) => row.map(comparable))),
  });
  const { stock, simulator } = await pair.run({ cql, nowInSeconds });
  if (stock.error) return `${cql}: ${stock.error.message}`;
  const found = difference(normalized(stock), normalized(simulator));
  return found && `${cql}: ${found}`;
}
