import type { CqlType, Value } from '@cql-explain/values';
import type { Envelope } from './envelope.ts';
import type { ErrorMessage } from './error.ts';
import type { ClusterEvent, SchemaChange } from './event.ts';

/** The wire does not say whether a type is frozen: decoding marks nested types frozen, and no others. */
export interface ColumnSpec {
  readonly keyspace: string;
  readonly table: string;
  readonly name: string;
  readonly type: CqlType;
}

/** The columns of a result, or only their number where the metadata is skipped. */
export type ResultColumns = readonly ColumnSpec[] | number;

export interface RowsMessage {
  readonly kind: 'rows';
  readonly columns: ResultColumns;
  readonly rows: readonly (readonly Value[])[];
  /** Present when there are more pages. */
  readonly pagingState?: Buffer | undefined;
  /** v5 only: the columns differ from those that the request named by id. */
  readonly newMetadataId?: Buffer | undefined;
}

export interface PreparedMessage {
  readonly kind: 'prepared';
  readonly id: Buffer;
  /** v5 only. */
  readonly resultMetadataId?: Buffer | undefined;
  readonly variables: readonly ColumnSpec[];
  /** Which variables make up the partition key, in the key's order. Always empty on v3. */
  readonly partitionKeyIndexes: readonly number[];
  /** 0 for a statement that returns no rows. */
  readonly columns: ResultColumns;
}

export type ResultMessage =
  | { readonly kind: 'void' }
  | RowsMessage
  | { readonly kind: 'set-keyspace'; readonly keyspace: string }
  | PreparedMessage
  | ({ readonly kind: 'schema-change' } & SchemaChange);

export type ResponseMessage =
  | ErrorMessage
  | { readonly kind: 'ready' }
  | { readonly kind: 'authenticate'; readonly authenticator: string }
  | { readonly kind: 'auth-challenge'; readonly token: Buffer | null }
  | { readonly kind: 'auth-success'; readonly token: Buffer | null }
  | { readonly kind: 'supported'; readonly options: ReadonlyMap<string, readonly string[]> }
  | ({ readonly kind: 'event' } & ClusterEvent)
  | ResultMessage;

export interface Response<Message extends ResponseMessage = ResponseMessage> extends Envelope<Message> {
  /** The 16 bytes of the trace's session id. */
  readonly traceId?: Buffer | undefined;
  /** v3 cannot carry them, so they are left out there. */
  readonly warnings?: readonly string[] | undefined;
}
