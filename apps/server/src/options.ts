import type { EngineSettings } from '@cql-explain/engine';
import type { Address } from './address.ts';

export type { Address };

export interface ServerOptions {
  /** The default is 127.0.0.1. */
  readonly host?: string | undefined;
  /** The default is 9042. 0 takes a free port. */
  readonly port?: number | undefined;
  /** Nodes of one cluster; the next is tried when one refuses. Without it the cluster is embedded. */
  readonly upstream?: readonly Address[] | undefined;
  /** Embedded only. The default is 3. */
  readonly nodes?: number | undefined;
  /** Embedded only: ask for a login. */
  readonly auth?: boolean | undefined;
  /** Embedded only: CQL to run before the server listens. */
  readonly init?: string | undefined;
  readonly engine?: EngineSettings | undefined;
  /** A file that keeps what was learnt of the cluster's speed between runs. It is made if it is missing. */
  readonly model?: string | undefined;
  /** The largest request, before and after decompression. The default is 16 MiB, as in Cassandra. */
  readonly maxRequestBytes?: number | undefined;
  /** How long a schema change may wait for the nodes to agree. The default is 5,000; 0 does not wait. */
  readonly schemaAgreementMs?: number | undefined;
  /** Told of faults that are not a client's: an unreachable upstream, or a defect in the server. */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** Throws an error that names the first wrong option. */
export function checkOptions(options: ServerOptions): void {
  // Node would take an empty host to mean every interface.
  if (options.host === '') throw new RangeError('host must not be empty');
  checkInteger('port', options.port, 0, 65_535);
  checkInteger('maxRequestBytes', options.maxRequestBytes, 1024, 2 ** 31 - 1);
  checkInteger('schemaAgreementMs', options.schemaAgreementMs, 0, 600_000);
  if (options.upstream === undefined) return;
  if (options.upstream.length === 0) throw new RangeError('upstream needs at least one address');
  for (const { host, port } of options.upstream) {
    if (!host) throw new RangeError('An upstream host must not be empty');
    checkInteger(`The port of upstream ${host}`, port ?? Number.NaN, 1, 65_535);
  }
  for (const name of ['nodes', 'auth', 'init'] as const) {
    if (options[name] !== undefined && options[name] !== false) {
      throw new RangeError(`${name} is for the embedded cluster, and cannot be used with upstream`);
    }
  }
}

function checkInteger(name: string, value: number | undefined, min: number, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}
