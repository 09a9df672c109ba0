import {
  ClusterError,
  createEngine,
  type Engine,
  type EngineSettings,
  ExplainError,
  type Session,
  type SessionRequest,
  type SessionResult,
} from '@cql-explain/engine';
import { type ExplainFormat, quoteName } from '@cql-explain/grammar';
import {
  decodeSideband,
  errorNumber,
  type QueryMessage,
  type Response,
  SIDEBAND_KEY,
} from '@cql-explain/protocol';
import type { Report } from '@cql-explain/report';
import { formatAddress } from '@cql-explain/server/internal';
import type { Consistency } from '@cql-explain/values';
import type { Channel } from './channel.ts';
import { ConnectionError, StatementError } from './errors.ts';
import { type Login, logIn } from './handshake.ts';
import { type OwnStatement, ownStatement } from './own-statement.ts';
import { type Progress, withProgress } from './progress.ts';
import { nodesBehind } from './schema-agreement.ts';
import type { ConnectionSettings } from './settings.ts';

export interface ExecuteOptions extends Omit<SessionRequest, 'cql' | 'consistency' | 'nowInSeconds'> {
  /** ONE unless given. */
  readonly consistency?: Consistency;
  /** Stops the statement, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** One page. Plain EXPLAIN has a report and no columns; ANALYZE has the statement's first page as well. */
export interface Result extends SessionResult {
  readonly report?: Report | undefined;
  /** The statement's own FORMAT option. */
  readonly format?: ExplainFormat | undefined;
}

const NO_ROWS = { columns: [], rows: [] } as const;
const READS_SIDEBAND = new Map([[SIDEBAND_KEY, Buffer.alloc(0)]]);
/** What ANALYZE takes at most without a TIMEOUT option, on top of the request timeout. */
const USUAL_ANALYZE_MS = 8000;

export async function openConnection(
  settings: ConnectionSettings,
  engine?: EngineSettings,
): Promise<Connection> {
  const connection = new Connection(settings, createEngine(engine), await logIn(settings));
  if (settings.keyspace === undefined) return connection;
  try {
    // As in cqlsh, -k takes the name as it is stored. Quotes are allowed all the same.
    await connection.execute(`USE ${quoteName(settings.keyspace.replace(/^"(.+)"$/, '$1'))}`);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/**
 * Runs one statement at a time on one node. EXPLAIN goes to the other end if that is a cql-explain
 * server, and otherwise to an engine in this process.
 *
 * The protocol cannot cancel a request, so stopping one closes the socket. The next statement opens
 * another, as it does after any loss.
 */
export class Connection {
  readonly #settings: ConnectionSettings;
  readonly #engine: Engine;
  /** Nodes that missed a schema change, most likely down. They are waited for only once. */
  readonly #stragglers = new Set<string>();
  #login: Login;
  #keyspace: string | undefined;

  constructor(settings: ConnectionSettings, engine: Engine, login: Login) {
    this.#settings = settings;
    this.#engine = engine;
    this.#login = login;
  }

  get address(): string {
    return formatAddress(this.#settings);
  }

  /** The role, on a cluster that asked for a login. */
  get role(): string | undefined {
    const { identity } = this.#login;
    return identity.kind === 'role' ? identity.name : undefined;
  }

  /** Follows `USE`. */
  get keyspace(): string | undefined {
    return this.#keyspace;
  }

  get behindServer(): boolean {
    return this.#login.explains;
  }

  /** Rejects with StatementError or ConnectionError. Nothing is ever sent twice. */
  async execute(cql: string, { signal, onProgress, ...options }: ExecuteOptions = {}): Promise<Result> {
    signal?.throwIfAborted();
    const stop = (): void => this.#login.channel.close(signal?.reason);
    signal?.addEventListener('abort', stop);
    try {
      if (this.#login.channel.closed) await this.#reconnect(signal);
      const request: SessionRequest = { ...options, cql, consistency: options.consistency ?? 'ONE' };
      const own = ownStatement(cql);
      return own ? await this.#runOwn(request, own, { signal, onProgress }) : await this.#run(request);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof ExplainError) throw new StatementError(error.code, error.message, error.report);
      if (error instanceof ClusterError) throw new StatementError(error.code, error.message);
      throw error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  /** The report of a statement that starts with EXPLAIN. */
  async explain(cql: string, options?: ExecuteOptions): Promise<Report> {
    const { report } = await this.execute(cql, options);
    if (report === undefined) throw new ConnectionError(`${this.address} sent no report`);
    return report;
  }

  close(): void {
    this.#login.channel.close();
  }

  async #reconnect(signal: AbortSignal | undefined): Promise<void> {
    this.#login = await logIn(this.#settings, signal);
    const keyspace = this.#keyspace;
    if (keyspace === undefined) return;
    await this.#run({ cql: `USE ${quoteName(keyspace)}`, consistency: 'ONE' }).catch((error: unknown) => {
      if (!(error instanceof ClusterError)) throw error;
      // Otherwise a dropped keyspace would fail every statement, USE included.
      this.#keyspace = undefined;
      throw new ClusterError(error.code, `Connected again, but not to the keyspace: ${error.message}`);
    });
  }

  async #run(request: SessionRequest): Promise<Result> {
    const { channel } = this.#login;
    const { requestTimeoutMs } = this.#settings;
    const response = await channel.ask(questionOf(request, channel), requestTimeoutMs);
    const { message } = response;
    const result = resultOf(response);
    if (message.kind === 'set-keyspace') this.#keyspace = message.keyspace;
    if (message.kind !== 'schema-change') return result;
    // A server waits for the nodes itself. The change is made, so a failed wait is no failed statement.
    const behind = this.behindServer
      ? []
      : await nodesBehind(sessionOver(channel, requestTimeoutMs), this.#stragglers, requestTimeoutMs).catch(
          () => [],
        );
    for (const node of behind) this.#stragglers.add(node);
    const warnings = behind.map((node) => `The schema change is made, but was not seen to reach ${node}`);
    return { ...result, warnings: [...result.warnings, ...warnings] };
  }

  async #runOwn(
    request: SessionRequest,
    { options, subject }: OwnStatement,
    { signal, onProgress }: Pick<ExecuteOptions, 'signal' | 'onProgress'>,
  ): Promise<Result> {
    const { channel, identity, explains } = this.#login;
    const { format } = options;
    const timeoutMs = this.#settings.requestTimeoutMs + (options.timeoutMs ?? USUAL_ANALYZE_MS);
    if (explains) {
      const question = { ...questionOf(request, channel), customPayload: READS_SIDEBAND };
      const response = await channel.ask(question, timeoutMs);
      const { message, customPayload } = response;
      const report = decodeSideband(customPayload);
      if (message.kind === 'error') throw new StatementError(errorNumber(message.code), message.text, report);
      return { ...resultOf(response), ...(report && !options.analyze && NO_ROWS), report, format };
    }
    const plain = sessionOver(channel, timeoutMs);
    const session =
      options.analyze && subject && onProgress ? withProgress(plain, subject, onProgress) : plain;
    const caller = { session, identity, keyspace: this.#keyspace, openUntilFirstGrant: true, signal };
    const { tracing, ...explained } = request;
    // The engine reports on whatever it has, also when its reads were cut off.
    const answer = await this.#engine.execute(explained, caller).finally(() => channel.throwIfClosed());
    if (answer.kind === 'estimated') return { ...NO_ROWS, warnings: [], report: answer.report, format };
    const traceId = tracing ? answer.result.traceId : undefined;
    return {
      ...answer.result,
      traceId,
      report: answer.kind === 'actual' ? answer.report : undefined,
      format,
    };
  }
}

function sessionOver(channel: Channel, timeoutMs: number): Session {
  return { execute: async (request) => resultOf(await channel.ask(questionOf(request, channel), timeoutMs)) };
}

function questionOf(
  { cql, tracing, nowInSeconds, ...options }: SessionRequest,
  { version }: Channel,
): { message: QueryMessage; tracing: boolean | undefined } {
  return {
    message: { ...options, kind: 'query', query: cql, nowInSeconds: version < 5 ? undefined : nowInSeconds },
    tracing,
  };
}

function resultOf({ message, traceId, warnings = [] }: Response): SessionResult {
  if (message.kind === 'error')
    throw new ClusterError(errorNumber(message.code), message.text, { traceId, warnings });
  if (message.kind !== 'rows') return { ...NO_ROWS, traceId, warnings };
  const { columns, rows, pagingState } = message;
  if (typeof columns === 'number') throw new ConnectionError('The node left out the columns of a result');
  return { columns, rows, pagingState, traceId, warnings };
}
