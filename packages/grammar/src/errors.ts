import { type Position, positionAt } from './position.ts';

/** Text that is not a CQL statement, or that is past one of the parser's limits. */
export class CqlSyntaxError extends Error implements Position {
  override readonly name = 'CqlSyntaxError';
  /** The message without its position. */
  readonly reason: string;
  readonly offset: number;
  readonly line: number;
  readonly column: number;
  /** What could have stood there, such as `FROM`, `','` or `a name`. Empty where that is not the trouble. */
  readonly expected: readonly string[];

  constructor(reason: string, position: Position, expected: readonly string[] = []) {
    super(`line ${position.line}, column ${position.column}: ${reason}`);
    this.reason = reason;
    this.offset = position.offset;
    this.line = position.line;
    this.column = position.column;
    this.expected = expected;
  }
}

export function syntaxErrorAt(
  text: string,
  offset: number,
  reason: string,
  expected?: readonly string[],
): CqlSyntaxError {
  return new CqlSyntaxError(reason, positionAt(text, offset), expected);
}
