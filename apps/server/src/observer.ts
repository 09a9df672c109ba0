import type { ErrorMessage } from '@cql-explain/protocol';

/** What the server answers itself: an EXPLAIN or a grant of it, the preparing of one, or a read of a node table. */
export type OwnWork = 'explain' | 'prepare' | 'node-table';

/**
 * How connections tell the logs and metrics what happens. Nothing here takes a statement, a value or
 * the text of an error from the cluster, since each can hold a password or a literal.
 */
export interface Observer {
  /** A request went to the cluster as it came. This only adds to a number, so the fast path may call it. */
  relayed(): void;
  /** `error` is the code of the error that the client got, if it got one. */
  answered(work: OwnWork, milliseconds: number, error?: ErrorMessage['code']): void;
  /** The cluster gave its verdict on a login, or needed none. */
  login(accepted: boolean): void;
  /** Something was refused at a limit, named as its option is. */
  limited(limit: string): void;
  /** A client's bytes were not the native protocol, and its connection was ended. */
  malformed(): void;
  /** The cluster cannot be reached or understood. The message is logged, so it must be the server's own words. */
  upstreamFailed(error: Error): void;
  /** A defect. Only its type and stack are logged, not its message. */
  defect(error: unknown): void;
}
