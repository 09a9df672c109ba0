import type { EngineSettings } from '@cql-explain/engine';
import type { Address } from './address.ts';
import type { LimitOptions } from './limits.ts';
import type { LogEntry } from './operation/log.ts';

/** TLS towards clients. Files are PEM, and are read once. */
export interface ClientTls {
  /** The file of the server's certificate, followed by any intermediate ones. */
  readonly cert: string;
  readonly key: string;
  /** Of the key, if it is encrypted. */
  readonly passphrase?: string | undefined;
  /** With it, every client must show a certificate that an authority in this file signed. */
  readonly clientCa?: string | undefined;
}

/** TLS towards the cluster. Files are PEM, and are read once. */
export interface UpstreamTls {
  /** The file of the authorities to trust, in place of Node's public ones. */
  readonly ca?: string | undefined;
  /** The file of a certificate to show the cluster. */
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly passphrase?: string | undefined;
  /** The name that nodes' certificates must hold. The default is each upstream's host. */
  readonly serverName?: string | undefined;
  /** False accepts any certificate that `ca` signed, whatever its name. */
  readonly verifyName?: boolean | undefined;
  /**
   * With `cert`: the cluster's authenticators that are known not to take it for a login. Any other is
   * refused. The default is `PasswordAuthenticator`.
   */
  readonly authenticators?: readonly string[] | undefined;
}

/** Where /health and /metrics are served, over HTTP. */
export interface MonitorOptions {
  /** The default is 127.0.0.1, whatever the server's own host. */
  readonly host?: string | undefined;
  /** 0 takes a free port. */
  readonly port: number;
}

export interface ServerOptions {
  /** The default is 127.0.0.1. */
  readonly host?: string | undefined;
  /** The default is 9042. 0 takes a free port. */
  readonly port?: number | undefined;
  /** Nodes of one cluster; a new connection goes to the first that answers. Without it the cluster is embedded. */
  readonly upstream?: readonly Address[] | undefined;
  /** Shows clients every node, each at this server's port. Every node needs such a server on its own address. */
  readonly sidecar?: boolean | undefined;
  /** How long an upstream may take to answer before the next is tried. The default is 3,000. */
  readonly connectTimeoutMs?: number | undefined;
  readonly tls?: ClientTls | undefined;
  readonly upstreamTls?: UpstreamTls | undefined;
  /** Embedded only. The default is 3. */
  readonly nodes?: number | undefined;
  /** Embedded only: ask for a login. */
  readonly auth?: boolean | undefined;
  /** Embedded only: CQL to run before the server listens. */
  readonly init?: string | undefined;
  readonly engine?: EngineSettings | undefined;
  /** A file that keeps what was learnt of the cluster's speed between runs. It is made if it is missing. */
  readonly model?: string | undefined;
  readonly limits?: LimitOptions | undefined;
  /** How long a schema change may wait for the nodes to agree. The default is 5,000; 0 does not wait. */
  readonly schemaAgreementMs?: number | undefined;
  /** How long `drain` waits for answers in flight. The default is 15,000. */
  readonly drainTimeoutMs?: number | undefined;
  readonly monitor?: MonitorOptions | undefined;
  /** Takes the entries of the log, of every level. */
  readonly onLog?: ((entry: LogEntry) => void) | undefined;
  /** Told of faults that are not a client's. Unlike the log, a defect's message may quote a statement. */
  readonly onError?: ((error: Error) => void) | undefined;
}

type WholeOption = 'port' | 'connectTimeoutMs' | 'schemaAgreementMs' | 'drainTimeoutMs';

export const OPTION_RANGES: Readonly<Record<WholeOption, readonly [min: number, max: number]>> = {
  port: [0, 65_535],
  connectTimeoutMs: [1, 600_000],
  schemaAgreementMs: [0, 600_000],
  drainTimeoutMs: [0, 3_600_000],
};
