import type { ListenAddress, Simulator, SimulatorOptions } from './api.ts';
import { Cluster } from './cluster/cluster.ts';
import { DEFAULT_NATIVE_PORT, type Node } from './cluster/node.ts';
import { Connection } from './connection/connection.ts';
import { Listener } from './connection/listener.ts';
import { Session } from './connection/session.ts';
import type { Endpoints } from './statements/request.ts';
import { runScript } from './statements/script.ts';
import { StatementCache } from './statements/statement-cache.ts';

const MAX_NODES = 16;

/** Nothing can be dialled through an in-memory connection, so its nodes show their nominal addresses. */
const nominalEndpoints: Endpoints = ({ address }) => ({ address, port: DEFAULT_NATIVE_PORT });

/** Starts an empty cluster in this process. */
export function createSimulator(options: SimulatorOptions = {}): Simulator {
  checkOptions(options);
  const cluster = new Cluster(options);
  const statements = new StatementCache(cluster);
  const connections = new Set<Connection>();
  const listeners: { readonly listener: Listener; readonly bound: Promise<unknown> }[] = [];
  let closed = false;

  function checkOpen(): void {
    if (closed) throw new Error('The simulator is closed');
  }

  function connect(node: Node, endpoints: Endpoints): Connection {
    const connection = new Connection(new Session(cluster, statements, node, endpoints));
    connections.add(connection);
    return connection.once('close', () => connections.delete(connection));
  }

  return {
    connect(): Connection {
      checkOpen();
      return connect(cluster.firstLiveNode(), nominalEndpoints);
    },
    async listen(port = 0): Promise<ListenAddress> {
      checkOpen();
      const [first = cluster.firstLiveNode(), ...others] = cluster.nodes;
      const listener = new Listener(connect);
      const bound = listener.listen(first, others, port);
      listeners.push({ listener, bound });
      return await bound;
    },
    load(script): void {
      checkOpen();
      runScript(script, cluster, statements, nominalEndpoints);
    },
    setNode: (node, state) => cluster.setNode(node, state),
    async close(): Promise<void> {
      closed = true;
      await Promise.allSettled(listeners.map(({ bound }) => bound));
      for (const connection of connections) connection.destroy();
      await Promise.all(listeners.map(({ listener }) => listener.close()));
    },
  };
}

function checkOptions({ nodes, timeoutMs, clock }: SimulatorOptions): void {
  if (nodes !== undefined && !(Number.isInteger(nodes) && nodes >= 1 && nodes <= MAX_NODES)) {
    throw new RangeError(`The option nodes must be a whole number from 1 to ${MAX_NODES}, not ${nodes}`);
  }
  if (timeoutMs !== undefined && !(timeoutMs > 0)) {
    throw new RangeError(`The option timeoutMs must be above 0, not ${timeoutMs}`);
  }
  if (clock !== undefined && typeof clock !== 'function') {
    throw new TypeError('The option clock must be a function that gives milliseconds since the epoch');
  }
}
