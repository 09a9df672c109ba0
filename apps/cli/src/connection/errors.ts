import type { Report } from '@cql-explain/report';

/** The node cannot be reached, refused the login, went away, or did not answer in time. */
export class ConnectionError extends Error {
  override readonly name: string = 'ConnectionError';
}

/** The cluster or the engine turned down one statement. The connection is still good. */
export class StatementError extends Error {
  override readonly name: string = 'StatementError';
  /** The native protocol's error code, such as 0x2200 for an invalid request. */
  readonly code: number;
  /** What an EXPLAIN ANALYZE had learnt before its statement failed. */
  readonly report: Report | undefined;

  constructor(code: number, message: string, report?: Report) {
    super(message);
    this.code = code;
    this.report = report;
  }
}
