import {
  clusterPort,
  MAX_NODES,
  nodetool,
  startCluster,
  stopCluster,
  stopNode,
  wipeCluster,
} from './cluster.ts';

const USAGE = `Stock Cassandra on loopback, from its Maven artifact. Needs Java 17 and Maven.

  npm run cassandra -- start [1-3]            nodes on 127.0.0.1 and up; log in as cassandra/cassandra
  npm run cassandra -- stop [node]            stop one node, or all
  npm run cassandra -- nodetool node args...  for example: nodetool 1 flush
  npm run cassandra -- wipe                   stop, and delete the data

Settings: CASSANDRA_PORT (19042), CASSANDRA_VERSION, CASSANDRA_HEAP, CQL_EXPLAIN_CACHE, and
CASSANDRA_YAML, a JSON object of further keys for cassandra.yaml`;

function nodeNumber(text: string | undefined): number {
  const node = Number(text);
  if (!Number.isInteger(node) || node < 1 || node > MAX_NODES) {
    throw new Error(`Expected a number from 1 to ${MAX_NODES}, not "${text ?? ''}"`);
  }
  return node;
}

async function main([command, node, ...rest]: string[]): Promise<void> {
  const port = clusterPort();
  switch (command) {
    case 'start':
      await startCluster(port, nodeNumber(node ?? '1'));
      return console.log(`Cassandra is listening on 127.0.0.1:${port}`);
    case 'stop':
      return node === undefined ? stopCluster(port) : stopNode(port, nodeNumber(node));
    case 'nodetool':
      return console.log(await nodetool(port, nodeNumber(node), rest));
    case 'wipe':
      return wipeCluster(port);
    default:
      throw new Error(USAGE);
  }
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
