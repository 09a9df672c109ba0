/** A place in a text. Lines and columns count from 1, the offset from 0. */
export interface Position {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

const START: Position = { offset: 0, line: 1, column: 1 };

/** The line and column of an offset. A known earlier position saves counting from the start. */
export function positionAt(text: string, offset: number, from: Position = START): Position {
  let { line, column } = from;
  for (let at = from.offset; at < offset; at++) {
    const endsLine = text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n');
    line += endsLine ? 1 : 0;
    column = endsLine ? 1 : column + 1;
  }
  return { offset, line, column };
}
