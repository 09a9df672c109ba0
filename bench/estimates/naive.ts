import type { Row } from './data-sets.ts';
import type { Cluster } from './load.ts';
import { holds, type Query, whereClause } from './query.ts';

const STARTS = 8;
const ROWS_EACH = 250;
const RING = 2 ** 64;

/**
 * The obvious estimator, for comparison. It counts the first 2,000 rows of named partitions, and
 * otherwise scales up rows from a few random tokens.
 */
export async function naiveRows({ client }: Cluster, query: Query, random: () => number): Promise<number> {
  const { data, layout, where, limit = Number.POSITIVE_INFINITY, aggregate } = query;
  const token = `token(${layout.partitionKey})`;
  async function read(conditions: string, most: number): Promise<{ rows: Row[]; matches: number }> {
    const cql = `SELECT ${token} AS position, ${Object.keys(data.columns)} FROM ${data.name}.${layout.table}${conditions} LIMIT ${most}`;
    const rows = (await client.execute(cql, [], { prepare: false })).rows.map(
      (row): Row =>
        Object.fromEntries(
          row.keys().map((name) => [name, data.columns[name] === 'text' ? row[name] : Number(row[name])]),
        ),
    );
    const matching = rows.filter((row) => where.every((condition) => holds(condition, row)));
    return {
      rows,
      matches:
        aggregate === 'per partition'
          ? new Set(matching.map(({ position }) => position)).size
          : matching.length,
    };
  }

  const onKey = where.filter(({ column }) => [...layout.partitionKey, ...layout.clustering].includes(column));
  if (onKey.length > 0) return Math.min(limit, (await read(whereClause(onKey), STARTS * ROWS_EACH)).matches);

  let covered = 0;
  let found = 0;
  for (let sample = 0; sample < STARTS; sample++) {
    const start = Math.floor((random() - 0.5) * RING);
    const { rows, matches } = await read(` WHERE ${token} > ${BigInt(start)}`, ROWS_EACH);
    covered += (rows.length < ROWS_EACH ? RING / 2 : Number(rows.at(-1)?.position)) - start;
    found += matches;
  }
  return Math.min(limit, (found * RING) / covered);
}
