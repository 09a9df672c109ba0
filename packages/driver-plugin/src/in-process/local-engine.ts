import {
  type Caller,
  createEngine,
  type Engine,
  type EngineSettings,
  type Identity,
} from '@cql-explain/engine';
import type { Client, QueryOptions } from 'cassandra-driver';
import type { ExplainResult } from '../api.ts';
import { type Encode, type Execute, encoderOf, optionsOf } from '../driver.ts';
import { pageAfter, type Statement } from '../statement.ts';
import { preparedValues, simpleValues } from './bound-values.ts';
import { DriverSession } from './driver-session.ts';
import { identityOf } from './identity.ts';
import { requestOptions } from './request-options.ts';
import { driverErrorOf, resultOf } from './results.ts';

/** The engine in the application's process, for a cluster that knows nothing of EXPLAIN. */
export class LocalEngine {
  readonly #client: Client;
  readonly #execute: Execute;
  readonly #encode: Encode;
  readonly #engine: Engine;
  #identity: Identity | undefined;

  constructor(client: Client, execute: Execute, settings: EngineSettings | undefined) {
    this.#client = client;
    this.#execute = execute;
    this.#encode = encoderOf(client);
    this.#engine = createEngine(settings);
  }

  async run(statement: Statement): Promise<ExplainResult> {
    const { query: cql, options } = statement;
    const clientOptions = optionsOf(this.#client);
    const { prepare, traceQuery } = clientOptions.queryOptions ?? {};
    const request = requestOptions(options, clientOptions);
    const session = this.#session(options);
    try {
      const caller = await this.#caller(session);
      const values =
        (options.prepare ?? prepare) && statement.params
          ? preparedValues(statement, (await this.#engine.describe(cql, caller)).variables, this.#encode)
          : simpleValues(statement, this.#encode);
      const result = resultOf(await this.#engine.execute({ ...request, cql, values }, caller), cql, session);
      if (!(options.traceQuery ?? traceQuery)) Object.assign(result.info, { traceId: undefined });
      return this.#iterable(result, statement);
    } catch (error) {
      throw driverErrorOf(error, cql);
    }
  }

  /** The names by which a statement's markers take values. A `?` goes by its column's. */
  async markerNames(query: string): Promise<string[]> {
    try {
      const { variables } = await this.#engine.describe(
        `EXPLAIN ${query}`,
        await this.#caller(this.#session({})),
      );
      return variables.map(({ name }) => name);
    } catch (error) {
      throw driverErrorOf(error, query);
    }
  }

  #session(options: QueryOptions): DriverSession {
    return new DriverSession(this.#client, this.#execute, this.#encode, options);
  }

  async #caller(session: DriverSession): Promise<Caller> {
    this.#identity ??= await identityOf(optionsOf(this.#client), session);
    return { session, identity: this.#identity, keyspace: this.#client.keyspace, openUntilFirstGrant: true };
  }

  /** The driver's own `for await` would repeat the engine's request, which may be traced, for every page. */
  #iterable(first: ExplainResult, statement: Statement): ExplainResult {
    const after = (page: ExplainResult): Promise<ExplainResult> => this.run(pageAfter(page, statement));
    async function* rows(): AsyncGenerator<unknown> {
      for (let page = first; ; page = await after(page)) {
        yield* page.rows ?? [];
        if (!page.pageState) return;
      }
    }
    return Object.defineProperty(first, Symbol.asyncIterator, { value: rows });
  }
}
