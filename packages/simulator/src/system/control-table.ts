import {
  columnValue,
  invalid,
  type Keyspace,
  type Mutation,
  newColumn,
  newKeyspace,
  newTable,
  tableIdFromName,
  withTables,
} from '@cql-explain/planner/internal';
import {
  decodeBoolean,
  decodeInt,
  encodeBoolean,
  encodeInet,
  encodeInt,
  NATIVE,
} from '@cql-explain/values/internal';
import type { Cluster } from '../cluster/cluster.ts';
import type { ComputedRow } from '../contracts/index.ts';
import { computedRow } from './computed-row.ts';

export const CONTROL_KEYSPACE = 'simulator';

const UP = newColumn({ name: 'up', type: NATIVE.boolean, kind: 'regular' });
const DELAY = newColumn({ name: 'delay_ms', type: NATIVE.int, kind: 'regular' });
const HINTS = newColumn({ name: 'hints', type: NATIVE.boolean, kind: 'regular' });

/** Holds `simulator.nodes`, through which any client can slow a node or take it down. */
export function controlKeyspace(): Keyspace {
  const id = tableIdFromName(CONTROL_KEYSPACE, 'nodes');
  const table = newTable({ id, keyspace: CONTROL_KEYSPACE, name: 'nodes', virtual: true }, [
    newColumn({ name: 'node', type: NATIVE.int, kind: 'partition-key', position: 0 }),
    newColumn({ name: 'address', type: NATIVE.inet, kind: 'regular' }),
    UP,
    DELAY,
    HINTS,
  ]);
  const replication = new Map([['class', 'org.apache.cassandra.locator.LocalStrategy']]);
  return withTables({ ...newKeyspace(CONTROL_KEYSPACE, replication), virtual: true }, [table]);
}

export function controlRows({ nodes }: Cluster): ComputedRow[] {
  return nodes.map(({ number, address, state }) =>
    computedRow({
      node: encodeInt(number),
      address: encodeInet(address),
      up: encodeBoolean(state.up),
      delay_ms: encodeInt(state.delayMs),
      hints: encodeBoolean(state.hints),
    }),
  );
}

export function controlNodes(cluster: Cluster, mutations: readonly Mutation[], now: number): void {
  for (const { partitionKey, deletion, rows } of mutations) {
    const [node] = partitionKey;
    const [row] = rows;
    const given = [UP, DELAY, HINTS].map((column) => columnValue(column, row, now));
    const settings = given.filter((value) => value?.length).length;
    if (!node?.length || deletion || row?.deletion || row?.columns.size !== settings) {
      throw invalid(
        `In ${CONTROL_KEYSPACE}.nodes only up, delay_ms and hints can be set, and nothing can be deleted`,
      );
    }
    const [up, delayMs, hints] = given;
    cluster.setNode(decodeInt(node), {
      ...(up && { up: decodeBoolean(up) }),
      ...(delayMs && { delayMs: decodeInt(delayMs) }),
      ...(hints && { hints: decodeBoolean(hints) }),
    });
  }
}
