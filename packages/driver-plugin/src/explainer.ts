import type { EngineSettings } from '@cql-explain/engine';
import type { Report } from '@cql-explain/report';
import cassandra, { type Client, type QueryOptions } from 'cassandra-driver';
import type { ExplainResult } from './api.ts';
import { batchAsStatement } from './batch-text.ts';
import { isBehindServer, runBehindServer } from './behind-server.ts';
import { type Execute, isResponseError, optionsOf } from './driver.ts';
import { LocalEngine } from './in-process/local-engine.ts';
import type { Statement, Work } from './statement.ts';

export interface ExplainMode {
  readonly analyze?: boolean;
  readonly redact?: boolean;
}

/** Gets one client's EXPLAINs answered, by the server if there is one and by its own engine if not. */
export class Explainer {
  /** Told of each ordinary statement as it is sent. */
  readonly watchers: Set<(work: Work) => void> = new Set();
  readonly #client: Client;
  readonly #execute: Execute;
  readonly #local: LocalEngine;
  #behindServer: Promise<boolean> | undefined;

  /** Must be made before the client's methods are replaced. */
  constructor(client: Client, settings: EngineSettings | undefined) {
    this.#client = client;
    this.#execute = client.execute.bind(client);
    this.#local = new LocalEngine(client, this.#execute, settings);
  }

  get defaults(): QueryOptions {
    return optionsOf(this.#client).queryOptions ?? {};
  }

  /** Runs an EXPLAIN, or a statement about the right to one. */
  async run(statement: Statement): Promise<ExplainResult> {
    this.#behindServer ??= isBehindServer(this.#execute).catch((error: unknown) => {
      this.#behindServer = undefined;
      throw error;
    });
    if (!(await this.#behindServer)) return this.#local.run(statement);
    try {
      return await runBehindServer(this.#execute, statement, this.defaults);
    } catch (error) {
      // The address may lead to a stock node by now.
      if (isResponseError(error, cassandra.types.responseErrorCodes.syntaxError))
        this.#behindServer = undefined;
      throw error;
    }
  }

  /** Puts EXPLAIN before an ordinary statement or batch. */
  async wrap(work: Work, { analyze = false, redact = false }: ExplainMode): Promise<Statement> {
    const statement =
      'query' in work
        ? work
        : await batchAsStatement(work, this.defaults, (query) => this.#local.markerNames(query));
    return {
      query: `EXPLAIN (ANALYZE ${analyze}, REDACT ${redact}) ${statement.query}`,
      params: statement.params,
      options: analyze ? statement.options : { ...statement.options, pageState: undefined },
    };
  }

  /** A plain EXPLAIN, which never runs the statement. */
  async estimate(work: Work, redact: boolean): Promise<Report> {
    const { explain } = await this.run(await this.wrap(work, { redact }));
    if (!explain) throw new Error('The answer to an EXPLAIN held no report');
    return explain;
  }
}

export const explainers: WeakMap<Client, Explainer> = new WeakMap();

export function explainerOf(client: Client): Explainer {
  const explainer = explainers.get(client);
  if (!explainer) throw new TypeError('The client must have been given to withExplain first');
  return explainer;
}
