// Runs the tests that need stock Cassandra, each group on a new cluster. Arguments filter the test files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { clusterPort, startCluster, wipeCluster } from './cassandra/cluster.ts';
import { installPythonClients } from './cassandra/install.ts';

const GROUPS = [
  { project: 'one-node', nodes: 1 },
  { project: 'three-nodes', nodes: 3 },
];
const port = clusterPort();
const filters = process.argv.slice(2);

async function runTests(project: string): Promise<boolean> {
  const args = ['run', '--config', 'vitest.cassandra.config.ts', '--project', project, ...filters];
  if (filters.length > 0) args.push('--passWithNoTests');
  const [status] = await once(spawn('vitest', args, { stdio: 'inherit' }), 'exit');
  return status === 0;
}

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.once(signal, () => wipeCluster(port).finally(() => process.exit(1)));
}

installPythonClients();
try {
  for (const { project, nodes } of GROUPS) {
    await wipeCluster(port);
    console.log(`Starting Cassandra: ${project}`);
    await startCluster(port, nodes);
    if (!(await runTests(project))) process.exitCode = 1;
  }
} finally {
  await wipeCluster(port);
}
