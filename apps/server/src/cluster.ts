import type { Duplex } from 'node:stream';

export interface ClusterConnection {
  readonly socket: Duplex;
  /** For messages: `Cassandra at 10.0.0.1:9042`. */
  readonly name: string;
  /**
   * Throws, in words for the client, if a login here could take on the server's own identity.
   * `authenticator` is the cluster's answer to STARTUP; undefined if it asked for no login.
   */
  vetLogin?(authenticator: string | undefined): void;
}

export interface UpstreamHealth {
  readonly address: string;
  readonly up: boolean;
}

/** What the server stands in front of. Past this point a real cluster and the embedded one are alike. */
export interface Cluster {
  /** Rejects with an error that names each address and why it failed. */
  connect(): Promise<ClusterConnection>;
  /** Asks each upstream whether it answers. No promise rejects. */
  check(): readonly Promise<UpstreamHealth>[];
  close(): Promise<void>;
}
