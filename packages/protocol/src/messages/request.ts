import type { BoundValue, Consistency } from '@cql-explain/values';
import type { Envelope } from './envelope.ts';
import type { EventType } from './event.ts';

/** What a query, an execution and a batch all carry. */
export interface ExecutionOptions {
  readonly consistency: Consistency;
  readonly serialConsistency?: Consistency | undefined;
  /** The default write time, in microseconds. */
  readonly timestamp?: bigint | undefined;
  /** v5 only: stands in for the connection's keyspace. */
  readonly keyspace?: string | undefined;
  /** v5 only. */
  readonly nowInSeconds?: number | undefined;
}

export interface QueryParameters extends ExecutionOptions {
  readonly values?: readonly BoundValue[] | undefined;
  /** For named values: the name of each entry in `values`. */
  readonly names?: readonly string[] | undefined;
  readonly skipMetadata?: boolean | undefined;
  readonly pageSize?: number | undefined;
  readonly pagingState?: Buffer | undefined;
}

export interface QueryMessage extends QueryParameters {
  readonly kind: 'query';
  readonly query: string;
}

export interface PrepareMessage {
  readonly kind: 'prepare';
  readonly query: string;
  /** v5 only. */
  readonly keyspace?: string | undefined;
}

export interface ExecuteMessage extends QueryParameters {
  readonly kind: 'execute';
  readonly id: Buffer;
  /** v5 only: names the result columns that the client believes in. */
  readonly resultMetadataId?: Buffer | undefined;
}

export interface BatchEntry {
  /** CQL text, or the id of a prepared statement. */
  readonly statement: string | Buffer;
  readonly values: readonly BoundValue[];
}

export interface BatchMessage extends ExecutionOptions {
  readonly kind: 'batch';
  readonly type: 'logged' | 'unlogged' | 'counter';
  readonly entries: readonly BatchEntry[];
}

export type RequestMessage =
  | { readonly kind: 'startup'; readonly options: ReadonlyMap<string, string> }
  | { readonly kind: 'options' }
  | { readonly kind: 'auth-response'; readonly token: Buffer | null }
  | { readonly kind: 'register'; readonly events: readonly EventType[] }
  | QueryMessage
  | PrepareMessage
  | ExecuteMessage
  | BatchMessage;

export interface Request<Message extends RequestMessage = RequestMessage> extends Envelope<Message> {
  readonly tracing?: boolean | undefined;
}
