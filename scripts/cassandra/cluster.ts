import { execFile, spawn, spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { installCassandra } from './install.ts';
import {
  cassandraYaml,
  clusterFolder,
  daemonArguments,
  LOGBACK_XML,
  type NodeLayout,
  nodeLayout,
  nodetoolArguments,
} from './node-config.ts';

export const MAX_NODES = 3;
const START_DEADLINE_MS = 240_000;
const RELEASE_DEADLINE_MS = 60_000;

/** Not 9042, so that the tests never reach a Cassandra that someone runs for other work. */
export function clusterPort(): number {
  const port = Number(process.env.CASSANDRA_PORT ?? 19042);
  if (!Number.isInteger(port) || port < 1 || port > 65_530) {
    throw new Error(`CASSANDRA_PORT must be a port number, not "${process.env.CASSANDRA_PORT}"`);
  }
  return port;
}

export async function startCluster(port: number, nodes: number): Promise<void> {
  for (let node = 1; node <= nodes; node++) await startNode(port, node);
}

export async function startNode(port: number, node: number): Promise<void> {
  const layout = nodeLayout(port, node);
  if (runningProcess(layout) !== undefined) return;
  const taken = await portInUse(layout);
  if (taken !== undefined) throw new Error(`Cannot listen on ${taken}; CASSANDRA_PORT picks another port`);
  const jars = installCassandra();
  mkdirSync(join(layout.folder, 'triggers'), { recursive: true });
  writeFileSync(join(layout.folder, 'cassandra.yaml'), cassandraYaml(layout));
  writeFileSync(join(layout.folder, 'logback.xml'), LOGBACK_XML);

  const log = openSync(join(layout.folder, 'log'), 'w');
  const java = spawn('java', daemonArguments(jars, layout), { detached: true, stdio: ['ignore', log, log] });
  closeSync(log);
  await new Promise((resolve, reject) => {
    java.once('spawn', resolve);
    java.once('error', (cause) => reject(new Error('Java 17 is needed, and java did not start', { cause })));
  });
  writeFileSync(join(layout.folder, 'pid'), String(java.pid));
  java.unref();
  await waitUntilReady(layout, () => java.exitCode !== null || java.signalCode !== null);
}

export async function stopNode(
  port: number,
  node: number,
  signal: NodeJS.Signals = 'SIGTERM',
): Promise<void> {
  const layout = nodeLayout(port, node);
  const pid = runningProcess(layout);
  if (pid === undefined) return;
  process.kill(pid, signal);
  while (runningProcess(layout) !== undefined) await sleep(100);
  // A dying process loses its command line first, and its sockets only after its memory.
  const deadline = Date.now() + RELEASE_DEADLINE_MS;
  while ((await portInUse(layout)) !== undefined && Date.now() < deadline) await sleep(100);
}

/** SIGSTOP pauses a node, and SIGCONT lets it go on. */
export function signalNode(port: number, node: number, signal: NodeJS.Signals): void {
  const pid = runningProcess(nodeLayout(port, node));
  if (pid === undefined) throw new Error(`Node ${node} of the test cluster is not running`);
  process.kill(pid, signal);
}

export async function stopCluster(port: number, signal?: NodeJS.Signals): Promise<void> {
  await Promise.all(Array.from({ length: MAX_NODES }, (_, index) => stopNode(port, index + 1, signal)));
}

export async function wipeCluster(port: number): Promise<void> {
  await stopCluster(port, 'SIGKILL');
  rmSync(clusterFolder(port), { recursive: true, force: true });
}

export async function nodetool(port: number, node: number, command: readonly string[]): Promise<string> {
  const args = nodetoolArguments(installCassandra(), nodeLayout(port, node), command);
  return (await promisify(execFile)('java', args)).stdout;
}

/** A pid file outlives its process, so the command line must show that this is still our node. */
function runningProcess(layout: NodeLayout): number | undefined {
  const pidFile = join(layout.folder, 'pid');
  if (!existsSync(pidFile)) return undefined;
  const pid = Number(readFileSync(pidFile, 'utf8'));
  const command = spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
  return command?.includes(layout.folder) ? pid : undefined;
}

/** The first of the node's ports that cannot be listened on, with the reason. */
async function portInUse({
  address,
  nativePort,
  storagePort,
  jmxPort,
}: NodeLayout): Promise<string | undefined> {
  for (const [host, port] of [
    [address, nativePort],
    [address, storagePort],
    ['127.0.0.1', jmxPort],
  ] as const) {
    const refusal = await new Promise<Error | undefined>((resolve) => {
      const server = createServer().once('error', resolve);
      server.listen(port, host, () => server.close(() => resolve(undefined)));
    });
    if (refusal) return `${host}:${port} (${refusal.message})`;
  }
  return undefined;
}

async function waitUntilReady(layout: NodeLayout, hasExited: () => boolean): Promise<void> {
  const logFile = join(layout.folder, 'log');
  const deadline = Date.now() + START_DEADLINE_MS;
  while (!hasExited() && Date.now() < deadline) {
    if (readFileSync(logFile, 'utf8').includes('Startup complete')) return;
    await sleep(250);
  }
  const lastLines = readFileSync(logFile, 'utf8').split('\n').slice(-25).join('\n');
  throw new Error(`Cassandra on ${layout.address} did not start. ${logFile} ends:\n${lastLines}`);
}
