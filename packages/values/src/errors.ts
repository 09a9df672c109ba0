/** Bytes, a literal or JSON that do not fit their type. The message is Cassandra's. */
export class ValueError extends Error {
  override readonly name: string = 'ValueError';
}

/** A function that was given valid arguments and has no result, as in a division by zero. */
export class FunctionFailure extends Error {
  override readonly name: string = 'FunctionFailure';
}
