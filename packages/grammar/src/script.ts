import * as patterns from './lexer/patterns.ts';
import { type Position, positionAt } from './position.ts';

/** One statement of a script, and where it starts. */
export interface ScriptStatement extends Position {
  /** From its first token to its last: no comments around it, and no final semicolon. */
  readonly text: string;
  /** False for a last statement with no semicolon, and for one left inside a string, comment or batch. */
  readonly terminated: boolean;
  /** What the statement opens and never closes. */
  readonly unclosed?: Unclosed;
}

export interface Unclosed {
  readonly what: 'string' | 'quoted name' | 'comment' | 'batch';
  /** Where it opens, in the script. */
  readonly offset: number;
}

/** A word in upper case, one other character, or the opening character of something quoted. */
interface Piece {
  readonly key: string;
  readonly start: number;
  readonly end: number;
  readonly unclosed: boolean;
}

// Unlike the lexer, this takes any text. What is left unclosed runs to the end.
const PIECE = new RegExp(
  [
    `(\\s+|${patterns.LINE_COMMENT}|${patterns.BLOCK_COMMENT})`,
    `(\\w+)`,
    patterns.STRING,
    patterns.DOLLAR_STRING,
    patterns.QUOTED_NAME,
    `(['"]|\\$\\$|/\\*)[^]*`,
    '[^]',
  ].join('|'),
  'y',
);

function nextPiece(text: string, from: number): Piece | undefined {
  PIECE.lastIndex = from;
  for (let match = PIECE.exec(text); match; match = PIECE.exec(text)) {
    const [whole, blank, word, opening] = match;
    if (blank === undefined) {
      const key = word?.toUpperCase() ?? whole.charAt(0);
      return { key, start: match.index, end: PIECE.lastIndex, unclosed: opening !== undefined };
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
  for (let next = nextStatement(script); next; ) {
    statements.push(next);
    next = nextStatement(script, positionAt(script, next.offset + next.text.length, next));
  }
  return statements;
}

/**
 * One step of `splitScript`: the first statement at or after `from`. One whose first word, in upper
 * case, is in `lineCommands` also ends with its line, as cqlsh's own commands do.
 */
export function nextStatement(
  script: string,
  from: Position = positionAt(script, 0),
  lineCommands?: ReadonlySet<string>,
): ScriptStatement | undefined {
  let first = nextPiece(script, from.offset);
  while (first?.key === ';') first = nextPiece(script, first.end);
  if (!first) return undefined;
  const { last, ...ending } = lineCommands?.has(first.key) ? endOfLine(script, first) : endOf(script, first);
  return { ...positionAt(script, first.start, from), text: script.slice(first.start, last.end), ...ending };
}

interface Ending extends Pick<ScriptStatement, 'terminated' | 'unclosed'> {
  readonly last: Piece;
}

function endOf(script: string, first: Piece): Ending {
  let last = first;
  let inBatch = false;
  for (let piece = nextPiece(script, last.end); piece; piece = nextPiece(script, piece.end)) {
    if (piece.key === ';' && !inBatch) return { last, terminated: true };
    // These words are reserved, so wherever they stand they open or close a batch. Batches do not nest.
    if (piece.key === 'BEGIN' && inBatch) break;
    if (piece.key === 'BATCH' && /^(BEGIN|UNLOGGED|COUNTER)$/.test(last.key)) inBatch = true;
    if (piece.key === 'BATCH' && last.key === 'APPLY') inBatch = false;
    last = piece;
  }
  if (last.unclosed) return leftOpen(last);
  return { last, terminated: false, ...(inBatch && { unclosed: { what: 'batch', offset: first.start } }) };
}

function endOfLine(script: string, first: Piece): Ending {
  let last = first;
  for (let piece = nextPiece(script, last.end); piece; piece = nextPiece(script, piece.end)) {
    if (piece.key === ';' || /[\n\r]/.test(script.slice(last.end, piece.start))) break;
    const lineBreak = script.slice(piece.start, piece.end).search(/[\n\r]/);
    if (lineBreak >= 0) return leftOpen({ ...piece, end: piece.start + lineBreak });
    last = piece;
  }
  return last.unclosed ? leftOpen(last) : { last, terminated: true };
}

function leftOpen(last: Piece): Ending {
  const what = last.key === '"' ? 'quoted name' : last.key === '/' ? 'comment' : 'string';
  return { last, terminated: false, unclosed: { what, offset: last.start } };
}
