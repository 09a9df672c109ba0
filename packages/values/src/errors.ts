/** Bytes, a literal or JSON that do not fit their type. The message is Cassandra's. */
export class ValueError extends Error {
  override readonly name: string = 'ValueError';
}

/** Text that is no duration. Unlike other bad values, Cassandra reports it the same way inside JSON. */
export class DurationError extends ValueError {}

export function isJsonError(error: unknown): error is ValueError {
  return error instanceof ValueError && !(error instanceof DurationError);
}

/** A function that was given valid arguments and has no result, as in a division by zero. */
export class FunctionFailure extends Error {
  override readonly name: string = 'FunctionFailure';
}
