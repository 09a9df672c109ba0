import * as patterns from './lexer/patterns.ts';
import { type Position, positionAt } from './position.ts';

/** One statement of a script, and where it starts. */
export interface ScriptStatement extends Position {
  /** From its first token to its last: no comments around it, and no final semicolon. */
  readonly text: string;
  /** False for a last statement with no semicolon, and for one left inside a string, comment or batch. */
  readonly terminated: boolean;
}

/** A word in upper case, one other character, or the opening character of something quoted. */
interface Piece {
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

// Unlike the lexer, this takes any text. What is left unclosed runs to the end.
const PIECE = new RegExp(
  [
    `(\\s+|${patterns.LINE_COMMENT}|${patterns.BLOCK_COMMENT})`,
    `(\\w+)`,
    patterns.STRING,
    patterns.DOLLAR_STRING,
    patterns.QUOTED_NAME,
    `(?:['"]|\\$\\$|/\\*)[^]*`,
    '[^]',
  ].join('|'),
  'y',
);

function nextPiece(text: string, from: number): Piece | undefined {
  PIECE.lastIndex = from;
  for (let match = PIECE.exec(text); match; match = PIECE.exec(text)) {
    const [whole, blank, word] = match;
    if (blank === undefined) {
      return { key: word?.toUpperCase() ?? whole.charAt(0), start: match.index, end: PIECE.lastIndex };
    }
  }
  return undefined;
}

/**
 * The words that a text starts with, in upper case, up to `count` of them or the first thing that
 * is not a word. It skips comments, reads no further than it must, and never throws.
 */
export function leadingKeywords(text: string, count: number): readonly string[] {
  const words: string[] = [];
  for (let end = 0; words.length < count; ) {
    const piece = nextPiece(text, end);
    if (!piece || !/^[A-Z]/.test(piece.key)) break;
    words.push(piece.key);
    end = piece.end;
  }
  return words;
}

/**
 * Cuts a script at its semicolons, but not inside strings, comments, quoted names or a batch. It
 * does not parse and never throws, so one bad statement does not hide the others.
 */
export function splitScript(script: string): readonly ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  let position: Position | undefined;
  let open: { first: Piece; last: Piece; inBatch: boolean } | undefined;

  function close(terminated: boolean): void {
    if (!open) return;
    position = positionAt(script, open.first.start, position);
    statements.push({ ...position, text: script.slice(open.first.start, open.last.end), terminated });
    open = undefined;
  }

  for (let piece = nextPiece(script, 0); piece; piece = nextPiece(script, piece.end)) {
    if (piece.key === ';' && !open?.inBatch) {
      close(true);
      continue;
    }
    open ??= { first: piece, last: piece, inBatch: false };
    // These words are reserved, so wherever they stand together they open or close a batch.
    if (piece.key === 'BATCH' && /^(BEGIN|UNLOGGED|COUNTER)$/.test(open.last.key)) open.inBatch = true;
    if (piece.key === 'BATCH' && open.last.key === 'APPLY') open.inBatch = false;
    open.last = piece;
  }
  close(false);
  return statements;
}
