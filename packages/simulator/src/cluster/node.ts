import { createHash } from 'node:crypto';
import type { PartitionKey, RingNode, Table } from '@cql-explain/planner/internal';
import type { NodeState } from '../api.ts';
import type { PartitionUpdate } from '../storage/partition.ts';
import { TableStore } from '../storage/table-store.ts';

export const CLUSTER_NAME = 'Simulator';
export const DATACENTER = 'datacenter1';
export const STORAGE_PORT = 7000;
export const DEFAULT_NATIVE_PORT = 9042;
const TOKENS_PER_NODE = 16;

interface Hint {
  readonly store: TableStore;
  readonly key: PartitionKey;
  readonly update: PartitionUpdate;
}

/** One member of the cluster, with the data of the ranges that it replicates. */
export class Node implements RingNode {
  readonly number: number;
  readonly address: string;
  /** How traces and errors name it. */
  readonly endpoint: string;
  readonly datacenter: string = DATACENTER;
  readonly rack: string = 'rack1';
  readonly hostId: Buffer;
  readonly tokens: readonly bigint[];
  state: NodeState = { up: true, delayMs: 0, hints: true };
  /** By table id. */
  readonly stores: Map<string, TableStore> = new Map();
  #hints: Hint[] = [];

  constructor(number: number) {
    this.number = number;
    this.address = `127.0.0.${number}`;
    this.endpoint = `/${this.address}:${STORAGE_PORT}`;
    this.hostId = uuidOf(`host ${number}`);
    // Hashed, not random, so that a key has the same replicas in every run.
    this.tokens = Array.from({ length: TOKENS_PER_NODE }, (_, at) =>
      uuidOf(`token ${at} of ${number}`).readBigInt64BE(),
    );
  }

  store(table: Table): TableStore {
    let store = this.stores.get(table.id);
    if (!store) {
      store = new TableStore(table);
      this.stores.set(table.id, store);
    }
    return store;
  }

  /** Stores a write, or, while the node is down, keeps it as a hint or notes that it was missed. */
  deliver(table: Table, key: PartitionKey, update: PartitionUpdate): void {
    const store = this.store(table);
    if (this.state.up) store.apply(key, update);
    else if (this.state.hints) this.#hints.push({ store, key, update });
    else store.missed.set(key, key);
  }

  replayHints(): void {
    for (const { store, key, update } of this.#hints) store.apply(key, update);
    this.#hints = [];
  }
}

/** A name-based (version 3) UUID. */
export function uuidOf(name: string): Buffer {
  const bytes = createHash('md5').update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x30, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes;
}
