import type { Readable } from 'node:stream';
import type { EngineSettings } from '@cql-explain/engine';
import type { Report } from '@cql-explain/report';
import type {
  ArrayOrObject,
  Client,
  EmptyCallback,
  QueryOptions,
  types,
  ValueCallback,
} from 'cassandra-driver';

export interface PluginOptions {
  /** Limits and thresholds on stock Cassandra. Behind the server, the server's own hold. */
  readonly engine?: EngineSettings;
  /** Explains slow statements in the background. */
  readonly auto?: AutoExplainOptions;
}

export interface AutoExplainOptions {
  /** A statement that takes at least this long is explained. */
  readonly thresholdMs: number;
  /** How long the same shape of statement is then left alone. Default 60,000. */
  readonly intervalMs?: number;
  /** Takes the literals out of reports. Default true. */
  readonly redact?: boolean;
  /** Runs in the async context of the slow statement. */
  readonly onReport: (report: Report, slow: { readonly durationMs: number }) => unknown;
  /** Told when an EXPLAIN or `onReport` fails. Without it such failures are dropped. */
  readonly onError?: (error: unknown) => unknown;
}

export interface ExplainResult extends types.ResultSet {
  /** On the first page of an EXPLAIN or an EXPLAIN ANALYZE. */
  explain?: Report;
}

export interface ExplainStream extends Readable {
  /** Set before the first row of an EXPLAIN or an EXPLAIN ANALYZE. */
  explain?: Report;
}

/** The driver's error for an EXPLAIN ANALYZE whose statement failed. */
export interface ExplainFailure extends Error {
  explain?: Report;
}

export type RowCallback = (index: number, row: types.Row) => void;

/** The driver's methods, with the types of what the plugin adds to their results. */
interface ExplainMethods {
  execute(query: string, params?: ArrayOrObject, options?: QueryOptions): Promise<ExplainResult>;
  execute(
    query: string,
    params: ArrayOrObject,
    options: QueryOptions,
    callback: ValueCallback<ExplainResult>,
  ): void;
  execute(query: string, params: ArrayOrObject, callback: ValueCallback<ExplainResult>): void;
  execute(query: string, callback: ValueCallback<ExplainResult>): void;
  eachRow(
    query: string,
    params: ArrayOrObject,
    options: QueryOptions,
    onRow: RowCallback,
    callback?: ValueCallback<ExplainResult>,
  ): void;
  eachRow(
    query: string,
    params: ArrayOrObject,
    onRow: RowCallback,
    callback?: ValueCallback<ExplainResult>,
  ): void;
  stream(
    query: string,
    params?: ArrayOrObject,
    options?: QueryOptions,
    callback?: EmptyCallback,
  ): ExplainStream;
}

export type ExplainClient<Base extends Client = Client> = ExplainMethods & Base;
