import type { Value } from '@cql-explain/values';

export type ProtocolVersion = 3 | 4 | 5;

export type CustomPayload = ReadonlyMap<string, Value>;

/** What surrounds a message in either direction. */
export interface Envelope<Message> {
  readonly version: ProtocolVersion;
  /** Pairs a response with its request. Events use -1. */
  readonly stream: number;
  /** v3 cannot carry one, so it is left out there. */
  readonly customPayload?: CustomPayload | undefined;
  readonly message: Message;
}
