import type { DataSet } from './data-sets.ts';
import { DirectSession } from './direct-session.ts';
import { startExplainer, timed, UNRATIONED } from './explainer.ts';
import { type Cluster, loadDataSet } from './load.ts';
import { median, printTable } from './statistics.ts';

const ROUNDS = 9;
/** A new server's engine has a new thread, on which nothing is compiled yet. */
const WARM_UP_EXPLAINS = 20;
const TABLES = ['by_id', 'by_week'];

/** EXPLAIN of a scan, beside the same on a tenth of the rows and beside running it, in alternating rounds. */
export async function measureScaling(cluster: Cluster, data: DataSet): Promise<void> {
  const layouts = data.layouts
    .filter(({ table }) => TABLES.includes(table))
    .map((layout) => ({ ...layout, sai: [], legacy: [], deleteEvery: undefined }));
  const tenth = {
    ...data,
    name: `${data.name}_tenth`,
    rows: data.rows.filter((_, index) => index % 10 === 0),
    layouts,
  };
  await loadDataSet(cluster, tenth);
  const session = await DirectSession.open(cluster.port);
  const forgetful = await startExplainer(cluster, { ...UNRATIONED, sampleLifetimeMs: 0.001 });
  const usual = await startExplainer(cluster);
  const consistency = cluster.nodes === 1 ? 'ONE' : 'QUORUM';

  const results: (string | number)[][] = [];
  for (const table of TABLES) {
    const scan = `SELECT * FROM ${data.name}.${table}`;
    for (let count = 0; count < WARM_UP_EXPLAINS; count++) {
      for (const each of [forgetful, usual]) await each.explain(`EXPLAIN ${scan}`);
    }
    const rounds: Record<'small' | 'large' | 'repeated' | 'run' | 'rowsRead', number>[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const small = await timed(() =>
        forgetful.explain(`EXPLAIN (SUMMARY) SELECT * FROM ${tenth.name}.${table}`),
      );
      const large = await timed(() => forgetful.explain(`EXPLAIN (SUMMARY) ${scan}`));
      await usual.explain(`EXPLAIN ${scan}`);
      const repeated = await timed(() => usual.explain(`EXPLAIN ${scan}`));
      const run = await timed(() => session.readAll({ cql: scan, consistency }));
      const rowsRead =
        (large.result.summary?.rowsRead ?? Number.NaN) / (small.result.summary?.rowsRead ?? Number.NaN);
      rounds.push({ small: small.ms, large: large.ms, repeated: repeated.ms, run: run.ms, rowsRead });
    }
    results.push([
      table,
      median(rounds.map(({ large, small }) => large / small)).toFixed(2),
      median(rounds.map(({ rowsRead }) => rowsRead)).toFixed(2),
      median(rounds.map(({ run, large }) => run / large)).toFixed(1),
      median(rounds.map(({ run, repeated }) => run / repeated)).toFixed(0),
      Math.round(median(rounds.map(({ run }) => run))),
    ]);
  }
  session.close();
  await Promise.all([forgetful.close(), usual.close()]);
  printTable(
    `EXPLAIN of a scan of ${data.rows.length} rows, ${cluster.nodes} node(s), medians of ${ROUNDS} rounds`,
    [
      'Table',
      'Time / time on a tenth',
      'Rows read / on a tenth',
      'Running it / EXPLAIN',
      'Running it / repeated EXPLAIN',
      'Running it, ms',
    ],
    results,
  );
}
