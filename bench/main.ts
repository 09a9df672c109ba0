// Runs the benchmarks. All but `parser` and `check` start stock Cassandra, and remove it afterwards.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { clusterPort, startCluster, wipeCluster } from '../scripts/cassandra/cluster.ts';
import { measureAccuracy } from './estimates/accuracy.ts';
import { cities, type DataSet, flights } from './estimates/data-sets.ts';
import { type Cluster, connect, loadDataSet } from './estimates/load.ts';
import { measureScaling } from './estimates/scaling.ts';
import { measureUnderLoad } from './estimates/under-load.ts';
import { measureWorstCases } from './estimates/worst-cases.ts';
import { measurePlugin } from './plugin.ts';
import { measureRelay } from './server/relay.ts';
import { measureSoak } from './server/soak.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    nodes: { type: 'string', multiple: true, default: ['1', '3'] },
    'per-shape': { type: 'string', default: '27' },
    // The length of relay, against its full length, and of soak.
    scale: { type: 'string', default: '1' },
    minutes: { type: 'string', default: '10' },
    // Leaves the cluster and its data for the next run, which must ask for the same number of nodes.
    keep: { type: 'boolean', default: false },
  },
});
const perShape = Number(flags['per-shape']);

interface ClusterBenchmark {
  readonly data: 'cities' | 'flights';
  readonly run: (cluster: Cluster, data: DataSet) => Promise<void>;
}

const ON_A_CLUSTER: ReadonlyMap<string, ClusterBenchmark> = new Map<string, ClusterBenchmark>([
  [
    'accuracy',
    { data: 'flights', run: (cluster, data): Promise<void> => measureAccuracy(cluster, data, perShape) },
  ],
  ['scaling', { data: 'flights', run: measureScaling }],
  ['load', { data: 'flights', run: measureUnderLoad }],
  ['worst', { data: 'flights', run: measureWorstCases }],
  [
    'tuning',
    { data: 'cities', run: (cluster, data): Promise<void> => measureAccuracy(cluster, data, perShape) },
  ],
]);

const ON_ONE_NODE = new Map<string, (port: number) => Promise<void>>([
  ['plugin', measurePlugin],
  ['relay', (port): Promise<void> => measureRelay(port, Number(flags.scale))],
  ['soak', (port): Promise<void> => measureSoak(port, Number(flags.minutes))],
]);

const all = ['parser', 'check', ...ON_ONE_NODE.keys(), ...ON_A_CLUSTER.keys()];
const chosen = positionals.length > 0 ? positionals : all;
const unknown = chosen.find((name) => !all.includes(name));
if (unknown !== undefined)
  throw new Error(`No benchmark is called "${unknown}". There are: ${all.join(', ')}`);

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
if (chosen.includes('parser')) await import('./parser.ts');
if (chosen.includes('check')) await (await import('./check.ts')).measureCheck();

const port = clusterPort();
for (const run of chosen.flatMap((name) => ON_ONE_NODE.get(name) ?? [])) {
  if (!flags.keep) await wipeCluster(port);
  try {
    await startCluster(port, 1);
    await run(port);
  } finally {
    if (!flags.keep) await wipeCluster(port);
  }
}

const benchmarks = chosen.flatMap((name) => ON_A_CLUSTER.get(name) ?? []);
const dataSets = new Map<string, DataSet>();
for (const nodes of benchmarks.length > 0 ? flags.nodes.map(Number) : []) {
  if (!flags.keep) await wipeCluster(port);
  try {
    await startCluster(port, nodes);
    const cluster = { client: await connect(port), port, nodes };
    for (const { data: name, run } of benchmarks) {
      const data = dataSets.get(name) ?? (name === 'cities' ? cities() : await flights());
      dataSets.set(name, data);
      await loadDataSet(cluster, data);
      await run(cluster, data);
    }
    await cluster.client.shutdown();
  } finally {
    if (!flags.keep) await wipeCluster(port);
  }
}
