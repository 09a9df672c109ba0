import { setTimeout as sleep } from 'node:timers/promises';
import type { Thresholds } from '@cql-explain/advice';
import { LRUCache } from 'lru-cache';
import type { Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import type { NodeFault } from './ping-log.ts';
import { checkInRounds } from './ping-rounds.ts';
import { PING_KEYSPACE, ping, pingCoordinator, pingTargets } from './pings.ts';

export interface NodeQuery {
  readonly addresses: readonly string[];
  readonly session: Session;
  readonly thresholds: Thresholds;
  /** Whether a statement has just waited long for one of them. What is known is then checked again. */
  readonly suspicious: boolean;
  /** By `performance.now`. */
  readonly deadline: number;
}

interface NodeState {
  readonly checkedAt: number;
  readonly fault: NodeFault | undefined;
}

const PAUSE_MS = 120;

/** Finds nodes that are down, silent or slow. Any client can see a node's state, so callers share what is found. */
export class NodeWatch {
  readonly #catalog: Catalog;
  readonly #lifetimeMs: number;
  readonly #states = new LRUCache<string, NodeState>({ max: 10_000, ttl: 60_000 });
  #checking = false;

  constructor(catalog: Catalog, lifetimeMs: number) {
    this.#catalog = catalog;
    this.#lifetimeMs = lifetimeMs;
  }

  /** A statement saw the node answer well, or not. What contradicts that is forgotten. */
  observe(address: string, sound: boolean): void {
    const state = this.#states.get(address);
    if (state && sound !== (state.fault === undefined)) this.#states.delete(address);
  }

  /** One check runs at a time, and only when what is known is old or in doubt, so a flood of EXPLAINs does not multiply them. */
  async faultsAmong(query: NodeQuery): Promise<NodeFault[]> {
    const now = performance.now();
    const stale = query.addresses.some((address) => now - this.#checkedAt(address) >= this.#lifetimeMs);
    if ((stale || query.suspicious) && !this.#checking && now < query.deadline) {
      this.#checking = true;
      await this.#check(query).finally(() => {
        this.#checking = false;
      });
    }
    return [...new Set(query.addresses.flatMap((address) => this.#states.get(address)?.fault ?? []))];
  }

  #checkedAt(address: string): number {
    return this.#states.get(address)?.checkedAt ?? -Number.MAX_VALUE;
  }

  /** The nodes that were checked longest ago come first, so that a large cluster is covered in turns. */
  async #check({ addresses, session, thresholds, suspicious, deadline }: NodeQuery): Promise<void> {
    const { ring, coordinator, schema } = await this.#catalog.view(session, [PING_KEYSPACE]);
    const replication = schema.keyspaces.get(PING_KEYSPACE)?.replication;
    const targets = replication ? pingTargets(ring, replication, coordinator) : [];
    const nodes = ring.nodes
      .filter(({ address }) => addresses.includes(address))
      .sort(
        (a, b) =>
          Number(a === coordinator) - Number(b === coordinator) ||
          this.#checkedAt(a.address) - this.#checkedAt(b.address),
      );
    const pause = (): Promise<void> => sleep(Math.min(PAUSE_MS, Math.max(0, deadline - performance.now())));
    if (suspicious) await pause();
    const { covered, faults } = await checkInRounds(nodes, {
      coordinator,
      targets,
      thresholds,
      pause,
      inTime: () => performance.now() < deadline,
      ping: (target) => ping(session, target, deadline),
      baseline: () => pingCoordinator(session, deadline),
    });
    for (const node of covered) {
      this.#states.set(node.address, {
        checkedAt: performance.now(),
        fault: faults.find((fault) => fault.nodes.includes(node)),
      });
    }
  }
}
