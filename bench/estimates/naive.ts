import type { Row } from './data-sets.ts';
import type { Cluster } from './load.ts';
import { holds, type Query } from './query.ts';

const STARTS = 8;
const ROWS_EACH = 250;
const RING = 2 ** 64;

/** The obvious estimator, for comparison: rows from a few random tokens, scaled to the ring and filtered. */
export async function naiveRows({ client }: Cluster, query: Query, random: () => number): Promise<number> {
  const { data, layout, where, limit, aggregate } = query;
  const token = `token(${layout.partitionKey})`;
  let covered = 0;
  let matches = 0;
  for (let sample = 0; sample < STARTS; sample++) {
    const start = Math.floor((random() - 0.5) * RING);
    const cql = `SELECT ${token} AS position, ${Object.keys(data.columns)} FROM ${data.name}.${layout.table} WHERE ${token} > ? LIMIT ${ROWS_EACH}`;
    const { rows } = await client.execute(cql, [BigInt(start).toString()]);
    const plain = rows.map(
      (row): Row =>
        Object.fromEntries(
          row.keys().map((name) => [name, data.columns[name] === 'text' ? row[name] : Number(row[name])]),
        ),
    );
    covered += (rows.length < ROWS_EACH ? RING / 2 : Number(plain.at(-1)?.position)) - start;
    const matching = plain.filter((row) => where.every((condition) => holds(condition, row)));
    matches +=
      aggregate === 'per partition'
        ? new Set(matching.map(({ position }) => position)).size
        : matching.length;
  }
  return Math.min(limit ?? Number.POSITIVE_INFINITY, (matches * RING) / covered);
}
