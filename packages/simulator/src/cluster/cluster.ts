import {
  findKeyspace,
  findTable,
  invalid,
  type PartitionKey,
  type Replication,
  type Schema,
  type Table,
  WHOLE_RING,
  withKeyspace,
} from '@cql-explain/planner/internal';
import type { ClusterEvent } from '@cql-explain/protocol';
import type { SchemaChange } from '@cql-explain/values';
import type { NodeState, SimulatorOptions } from '../api.ts';
import { RoleAccessControl } from '../auth/index.ts';
import type { AccessControl } from '../contracts/index.ts';
import { controlKeyspace } from '../system/control-table.ts';
import { systemKeyspaces } from '../system-schema/index.ts';
import { TraceLog } from '../tracing/trace-log.ts';
import { ClusterClock } from './clock.ts';
import { DEFAULT_NATIVE_PORT, Node, uuidOf } from './node.ts';
import { Placement } from './placement.ts';

const MAX_DELAY_MS = 600_000;

/** All that the nodes share: the schema, the ring, the time, and who is up. */
export class Cluster {
  readonly nodes: readonly Node[];
  readonly placement: Placement;
  readonly clock: ClusterClock;
  readonly access: AccessControl;
  readonly traces: TraceLog = new TraceLog();
  readonly timeoutMs: number | undefined;
  readonly startedAt: number;
  readonly listeners: Set<(event: ClusterEvent) => void> = new Set();
  schema: Schema = withKeyspace(systemKeyspaces, controlKeyspace());
  schemaVersion: Buffer = uuidOf('schema');

  constructor({ nodes = 3, auth = false, clock = Date.now, timeoutMs }: SimulatorOptions) {
    this.nodes = Array.from({ length: nodes }, (_, at) => new Node(at + 1));
    this.placement = new Placement(this.nodes);
    this.clock = new ClusterClock(clock);
    this.access = new RoleAccessControl(auth, () => this.schema);
    this.timeoutMs = timeoutMs;
    this.startedAt = this.clock.millis();
  }

  firstLiveNode(): Node {
    const node = this.nodes.find(({ state }) => state.up);
    if (!node) throw new Error('Every node is down');
    return node;
  }

  table(keyspace: string, name: string): Table {
    return findTable(this.schema, { name }, keyspace);
  }

  replication(table: Table): Replication {
    return findKeyspace(this.schema, table.keyspace).replication;
  }

  replicas(table: Table, key: PartitionKey, coordinator: Node): readonly Node[] {
    return this.placement.replicas(this.replication(table), key.token, coordinator);
  }

  setNode(number: number, change: Partial<NodeState>): void {
    const node = this.nodes[number - 1];
    if (!node) throw invalid(`There is no node ${number}: the nodes are 1 to ${this.nodes.length}`);
    const { up = node.state.up, delayMs = node.state.delayMs, hints = node.state.hints } = change;
    if (!(delayMs >= 0 && delayMs <= MAX_DELAY_MS)) {
      throw invalid(`A node's delay must be from 0 to ${MAX_DELAY_MS} ms, not ${delayMs}`);
    }
    if (!up && !this.nodes.some((other) => other !== node && other.state.up)) {
      throw invalid(`Node ${number} is the last one up, and no client could bring it back`);
    }
    const wasUp = node.state.up;
    node.state = { up, delayMs, hints };
    if (up === wasUp) return;
    if (up) node.replayHints();
    const address = { address: node.address, port: DEFAULT_NATIVE_PORT };
    this.#publish({ type: 'STATUS_CHANGE', change: up ? 'UP' : 'DOWN', ...address });
  }

  changeSchema(schema: Schema, change: SchemaChange): void {
    const before = this.schema.keyspaces.get(change.keyspace);
    const after = schema.keyspaces.get(change.keyspace);
    this.schema = schema;
    this.schemaVersion = uuidOf(this.schemaVersion.toString('hex'));
    for (const old of before?.tables.values() ?? []) {
      const table = after?.tables.get(old.name);
      if (table?.id !== old.id) this.dropData(old);
      else if (table !== old) for (const node of this.nodes) node.stores.get(table.id)?.alter(table);
    }
    if (before && after && before.replication !== after.replication) {
      for (const table of after.tables.values()) this.#stream(table);
    }
    this.#publish({ type: 'SCHEMA_CHANGE', ...change });
  }

  dropData(table: Table): void {
    for (const node of this.nodes) node.stores.delete(table.id);
  }

  /** Copies data to its new replicas, which on a real cluster is the operator's repair. */
  #stream(table: Table): void {
    for (const node of this.nodes) {
      for (const partition of node.stores.get(table.id)?.partitions(WHOLE_RING) ?? []) {
        const contents = partition.contents();
        for (const replica of this.replicas(table, partition.key, node)) {
          if (replica !== node) replica.deliver(table, partition.key, contents);
        }
      }
    }
  }

  #publish(event: ClusterEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
