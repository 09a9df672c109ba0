import { ClusterError, type Session, type SessionRequest, type SessionResult } from '@cql-explain/engine';
import { CONSISTENCIES } from '@cql-explain/values/internal';
import cassandra, { type Client, type Host, type QueryOptions, type types } from 'cassandra-driver';
import { type Encode, type Execute, isResponseError, SEND_ONCE } from '../driver.ts';
import { cellBytes } from './cell-bytes.ts';
import { fromDriverType } from './driver-types.ts';

/** The engine's view of the cluster for one EXPLAIN: the application's own client, held to one coordinator. */
export class DriverSession implements Session {
  /** Columns of which the driver's decoding lost something. */
  readonly lossyColumns: Set<string> = new Set();
  readonly #originals = new WeakMap<SessionResult['rows'], types.ResultSet>();
  readonly #client: Client;
  readonly #execute: Execute;
  readonly #encode: Encode;
  readonly #inherited: QueryOptions;
  #host: Host | undefined;

  constructor(client: Client, execute: Execute, encode: Encode, options: QueryOptions) {
    const { executionProfile, readTimeout, customPayload, host } = options;
    this.#client = client;
    this.#execute = execute;
    this.#encode = encode;
    this.#inherited = { executionProfile, readTimeout, customPayload };
    this.#host = host;
  }

  get coordinator(): string | undefined {
    return this.#host?.address;
  }

  /** The driver's own result, so that the application's rows never go through bytes and back. */
  originalOf({ rows }: SessionResult): types.ResultSet | undefined {
    return this.#originals.get(rows);
  }

  async execute(request: SessionRequest): Promise<SessionResult> {
    const { unset, Long } = cassandra.types;
    const { cql, values = [], serialConsistency, timestamp } = request;
    const original = await this.#execute(
      cql,
      values.map((value) => (value === 'unset' ? unset : value)),
      {
        ...this.#inherited,
        ...SEND_ONCE,
        host: this.#host,
        prepare: false,
        consistency: CONSISTENCIES.indexOf(request.consistency),
        serialConsistency: serialConsistency && CONSISTENCIES.indexOf(serialConsistency),
        fetchSize: request.pageSize ?? 0,
        pageState: request.pagingState,
        timestamp: timestamp === undefined ? undefined : Long.fromString(String(timestamp)),
        traceQuery: request.tracing ?? false,
      },
    ).catch((cause: unknown) => {
      if (!isResponseError(cause)) throw cause;
      // The driver words these itself.
      const reasonHidden = cause.code === cassandra.types.responseErrorCodes.readFailure;
      throw new ClusterError(cause.code, cause.message, { cause, reasonHidden });
    });
    // The application's load-balancing policy chooses the coordinator, with the first request.
    this.#host ??= this.#client.hosts.get(original.info.queriedHost);
    const result = this.#asBytes(original);
    this.#originals.set(result.rows, original);
    return result;
  }

  #asBytes({ columns: driverColumns, rows, pageState, info }: types.ResultSet): SessionResult {
    // The driver does not say which table a column is of.
    const columns = (driverColumns ?? []).map(({ name, type }) => ({
      keyspace: '',
      table: '',
      name,
      type: fromDriverType(type),
    }));
    const readers = columns.map(({ name, type }) => {
      const restorer = { encode: this.#encode, onLoss: (): unknown => this.lossyColumns.add(name) };
      return (row: types.Row): Buffer | null => cellBytes(row[name], type, restorer);
    });
    return {
      columns,
      rows: (rows ?? []).map((row) => readers.map((read) => read(row))),
      pagingState: pageState ? Buffer.from(pageState, 'hex') : undefined,
      traceId: info.traceId?.getBuffer(),
      warnings: info.warnings ?? [],
    };
  }
}
