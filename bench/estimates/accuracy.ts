import type { Figure, SelectReport } from '@cql-explain/report';
import { type DataSet, isDeleted, type Row } from './data-sets.ts';
import { DirectSession } from './direct-session.ts';
import { startExplainer, timed, UNRATIONED } from './explainer.ts';
import { type Cluster, groupBy } from './load.ts';
import { naiveRows } from './naive.ts';
import { postgresRows } from './postgres.ts';
import { type Condition, holds, type Query, toCql } from './query.ts';
import { seededRandom } from './random.ts';
import { median, medianAndP90, percent, printTable, qError } from './statistics.ts';
import { workload } from './workload.ts';

const SEED = 7;
const TRAINING_SEED = 8;
const TRAINING_RUNS = 25;
/** A query that takes longer is timed once, and a quicker one three times. */
const SLOW_MS = 150;

interface Truth {
  readonly rows: number;
  /** Undefined where LIMIT or an index makes them depend on how Cassandra reads. */
  readonly filteredRows: number | undefined;
  readonly tombstones: number | undefined;
}

interface Trial {
  readonly query: Query;
  readonly truth: Truth;
  readonly ms: number;
  readonly untrained: SelectReport;
  readonly trained: SelectReport;
  readonly naive: number;
  /** For every fourth query. */
  readonly analysis?: { readonly report: SelectReport; readonly tracedMs: number };
}

export async function measureAccuracy(
  cluster: Cluster,
  data: DataSet,
  queriesPerShape: number,
): Promise<void> {
  const queries = workload(data, SEED, queriesPerShape);
  const random = seededRandom(SEED);
  const session = await DirectSession.open(cluster.port);
  const [untrained, trained, analyzer] = [
    await startExplainer(cluster, UNRATIONED),
    await startExplainer(cluster, UNRATIONED),
    await startExplainer(cluster),
  ];
  const consistency = cluster.nodes === 1 ? 'ONE' : 'QUORUM';
  const others = workload(data, TRAINING_SEED, 3).filter(
    (query) => !queries.some((asked) => toCql(asked) === toCql(query)),
  );
  // Running them first also warms the nodes up.
  for (const query of others) await session.readAll({ cql: toCql(query), consistency });
  for (const query of shuffled(others, random).slice(0, TRAINING_RUNS))
    await trained.explain(`EXPLAIN (ANALYZE, ADVICE OFF, TIMEOUT 60s) ${toCql(query)}`);

  const trials: Trial[] = [];
  for (const [position, query] of shuffled(queries, random).entries()) {
    const cql = toCql(query);
    const estimates = {
      untrained: await untrained.explain(`EXPLAIN (VERBOSE, ADVICE OFF) ${cql}`),
      trained: await trained.explain(`EXPLAIN (VERBOSE, ADVICE OFF) ${cql}`),
    };
    const { result, ms: firstMs } = await timed(() => session.readAll({ cql, consistency }));
    const times = [firstMs];
    while (firstMs < SLOW_MS && times.length < 3)
      times.push((await timed(() => session.readAll({ cql, consistency }))).ms);
    const rows = query.aggregate === 'count' ? Number(result.first?.[0]?.readBigInt64BE()) : result.rows;
    const analysis =
      position % 4 === 0
        ? {
            report: await analyzer.explain(`EXPLAIN (ANALYZE, ADVICE OFF, TIMEOUT 60s) ${cql}`),
            tracedMs: (await timed(() => session.readAll({ cql, consistency, tracing: true }))).ms,
          }
        : undefined;
    trials.push({
      query,
      truth: { rows, ...countsByData(query) },
      ms: median(times),
      ...estimates,
      naive: await naiveRows(cluster, query, random),
      analysis,
    });
  }
  session.close();
  await Promise.all([untrained.close(), trained.close(), analyzer.close()]);
  report(
    `${data.name}, ${cluster.nodes} node(s) at ${consistency}`,
    trials,
    postgresRows(
      data,
      trials.map(({ query }) => query),
    ),
  );
}

function shuffled<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, order: random() }))
    .sort((a, b) => a.order - b.order)
    .map(({ item }) => item);
}

function countsByData({ data, layout, where, limit, shape }: Query): Omit<Truth, 'rows'> {
  if (limit !== undefined || shape === 'SAI' || shape === 'legacy index')
    return { filteredRows: undefined, tombstones: undefined };
  function meets(conditions: readonly Condition[]): (row: Row) => boolean {
    return (row) => conditions.every((condition) => holds(condition, row));
  }
  const read = data.rows.filter(
    meets(where.filter(({ column }) => [...layout.partitionKey, ...layout.clustering].includes(column))),
  );
  const live = read.filter((row) => !isDeleted(layout, row));
  return {
    filteredRows: live.length - live.filter(meets(where)).length,
    tombstones: read.length - live.length,
  };
}

function rowsFigure({ query, untrained }: Trial): Figure {
  return (query.aggregate === 'count' && untrained.details?.rowsRead) || untrained.rows;
}

function inRange(
  { value, low = value ?? 0, high = Number.POSITIVE_INFINITY }: Figure,
  truth: number,
): boolean {
  return value !== null && low <= truth && truth <= high;
}

function report(title: string, trials: readonly Trial[], postgres: readonly number[] | undefined): void {
  const shapes = [...groupBy(trials, ({ query }) => query.shape)].sort(([a], [b]) => a.localeCompare(b));
  printTable(
    `${title}: q-error as median / p90`,
    [
      'Shape',
      'Queries',
      'Rows',
      'Naive sample',
      'PostgreSQL',
      'In range',
      'Range, high / low',
      'Time, untrained',
      'Time, trained',
    ],
    [...shapes, ['all', trials] as const].map(([shape, group]) => [
      shape,
      group.length,
      medianAndP90(group.map((trial) => qError(rowsFigure(trial).value, trial.truth.rows))),
      medianAndP90(group.map(({ naive, truth }) => qError(naive, truth.rows))),
      medianAndP90(
        postgres
          ? group.map((trial) => qError(postgres[trials.indexOf(trial)] ?? null, trial.truth.rows))
          : [],
      ),
      percent(group.map((trial) => inRange(rowsFigure(trial), trial.truth.rows))),
      median(group.map(rowsFigure).map(({ low = 0, high = null }) => qError(high, low))).toFixed(2),
      medianAndP90(group.map(({ untrained, ms }) => qError(untrained.elapsedMs.value, ms, 0))),
      medianAndP90(group.map(({ trained, ms }) => qError(trained.elapsedMs.value, ms, 0))),
    ]),
  );

  printTable(
    `${title}: rows by table`,
    ['Table', 'Queries', 'Rows', 'Missed by more than 1.6'],
    [...groupBy(trials, ({ query }) => query.layout.table)].map(([table, group]) => {
      const errors = group.map((trial) => qError(rowsFigure(trial).value, trial.truth.rows));
      return [table, group.length, medianAndP90(errors), errors.filter((error) => error > 1.6).length];
    }),
  );

  function other(field: 'filteredRows' | 'tombstones'): string {
    const judged = trials.flatMap(({ untrained, truth }) =>
      truth[field] ? { figure: untrained[field], truth: truth[field] } : [],
    );
    const errors = judged.map(({ figure, truth }) => qError(figure.value, truth));
    return `${medianAndP90(errors)}, ${percent(judged.map(({ figure, truth }) => inRange(figure, truth)))} of ${judged.length} in range`;
  }
  const analysed = trials.flatMap(({ analysis, ...trial }) => (analysis ? { ...trial, ...analysis } : []));
  const exact = analysed.flatMap(({ query, report: actual, truth }) =>
    (['rows', 'filteredRows', 'tombstones'] as const).flatMap((field) => {
      const expected = field === 'rows' && query.aggregate === 'count' ? 1 : truth[field];
      return actual[field].exact && expected !== undefined
        ? { right: actual[field].value === expected, what: `${field} of ${toCql(query)}` }
        : [];
    }),
  );
  const ratios = analysed.map(({ report: actual, ms }) => (actual.elapsedMs.value ?? Number.NaN) / ms);
  printTable(
    `${title}: other figures`,
    ['Figure', 'Result'],
    [
      ['Filtered rows, where there are any', other('filteredRows')],
      ['Tombstones, where there are any', other('tombstones')],
      ['Trained time in its range', percent(trials.map(({ trained, ms }) => inRange(trained.elapsedMs, ms)))],
      [`ANALYZE's time / untraced time, median of ${analysed.length}`, median(ratios).toFixed(2)],
      [
        'The same, median distance from 1',
        `${Math.round(100 * median(ratios.map((ratio) => Math.abs(ratio - 1))))}%`,
      ],
      [
        'Traced time / untraced time, median',
        median(analysed.map(({ tracedMs, ms }) => tracedMs / ms)).toFixed(2),
      ],
      [
        "ANALYZE's exact counts that are right",
        `${exact.filter(({ right }) => right).length} of ${exact.length}`,
      ],
      ...exact.filter(({ right }) => !right).map(({ what }) => ['Wrong', what.slice(0, 160)]),
    ],
  );
}
