/** The kind of error with which Cassandra would answer. */
export type StatementErrorCode =
  'syntax' | 'invalid' | 'configuration' | 'already-exists' | 'unauthorized' | 'function-failure';

/** What `already-exists` and `function-failure` errors name on the wire. */
export interface ErrorSubject {
  readonly keyspace: string;
  readonly name: string;
  readonly argumentTypes?: readonly string[];
}

/** A statement that Cassandra would reject, in Cassandra's words where clients rely on them. */
export class StatementError extends Error {
  override readonly name: string = 'StatementError';
  readonly code: StatementErrorCode;
  readonly subject: ErrorSubject | undefined;

  constructor(code: StatementErrorCode, message: string, subject?: ErrorSubject) {
    super(message);
    this.code = code;
    this.subject = subject;
  }
}

export function invalid(message: string): StatementError {
  return new StatementError('invalid', message);
}
