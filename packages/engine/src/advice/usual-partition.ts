import type { Table } from '@cql-explain/planner/internal';
import type { ExplainContext } from '../context.ts';
import { names } from '../sampling/clauses.ts';
import { equalTo, selectFrom } from './probes.ts';
import { samplePartitions } from './samples.ts';

const PARTITIONS = 7;
const FEWEST_PARTITIONS = 5;
const MOST_ROWS = 300;

/** The median of a few partitions' rows. Undefined where it is too large to count, or the budget is spent. */
export async function usualPartitionRows(table: Table, context: ExplainContext): Promise<number | undefined> {
  const sample = await samplePartitions(table, PARTITIONS, context);
  const sizes: number[] = [];
  for (const { rows } of sample?.partitions.slice(0, PARTITIONS) ?? []) {
    const { cql, values } = selectFrom(
      table,
      names(table.clustering.slice(0, 1)),
      equalTo(table.partitionKey, rows[0]?.values ?? []),
    );
    const result = await context.prober.read({
      cql: `${cql} LIMIT ${MOST_ROWS}`,
      values,
      maxRows: MOST_ROWS,
    });
    if (!result) break;
    sizes.push(result.rows.length);
  }
  const median = sizes.sort((a, b) => a - b)[Math.floor(sizes.length / 2)];
  return sizes.length >= FEWEST_PARTITIONS && median !== MOST_ROWS ? median : undefined;
}
