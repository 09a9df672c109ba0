import type { Duplex } from 'node:stream';

export interface SimulatorOptions {
  /** 1 to 16. The default is 3. */
  readonly nodes?: number | undefined;
  /** Asks for a login; the superuser is `cassandra` with the password `cassandra`. */
  readonly auth?: boolean | undefined;
  /** Milliseconds since the epoch, for write times, TTLs and `now()`. The default is `Date.now`. */
  readonly clock?: (() => number) | undefined;
  /** How long a coordinator waits for replicas. The defaults are Cassandra's, from 2 s to 10 s. */
  readonly timeoutMs?: number | undefined;
}

export interface NodeState {
  readonly up: boolean;
  /** How late the node answers its coordinator. */
  readonly delayMs: number;
  /** Whether it gets the writes that it missed when it comes back. If not, it is stale until a read repairs it. */
  readonly hints: boolean;
}

export interface ListenAddress {
  readonly host: string;
  readonly port: number;
}

export interface Simulator {
  /** Opens an in-memory connection that speaks the native protocol. */
  connect(): Duplex;
  /** Listens on 127.0.0.1. The default port, 0, takes a free one. */
  listen(port?: number): Promise<ListenAddress>;
  /** Runs CQL statements in order, as a superuser. Throws ScriptError at the first that fails. */
  load(script: string): void;
  /** Slows a node, takes it down or brings it back. Node `n` has the address 127.0.0.`n`. */
  setNode(node: number, state: Partial<NodeState>): void;
  /** Ends every connection and stops listening. */
  close(): Promise<void>;
}
