import { CqlSyntaxError, type Position, parse, positionAt, type Statement } from '@cql-explain/grammar';
import { type CommandItem, endOf, nextItem, type ScriptItem } from './script.ts';
import { statementStarts } from './statement-starts.ts';

export interface SyntaxFault {
  readonly reason: string;
  readonly at: Position;
}

/** It has both a tree and a fault where only the semicolon after it is missing. */
export interface ParsedStatement extends Position {
  readonly kind: 'parsed';
  readonly text: string;
  readonly statement: Statement | undefined;
  readonly fault: SyntaxFault | undefined;
}

const OPENS_BATCH = /^\s*(?:EXPLAIN\b[^;]*?)?BEGIN\s+(?:\w+\s+)?BATCH\b/i;
const CLOSES_BATCH = /\bAPPLY\s+BATCH\b/i;
const EXPLAIN_ALONE = /^\s*EXPLAIN\b(?:\s+(?:ANALY[SZ]E|VERBOSE)|\s*\([^;]*\))*\s*$/i;
const WRITE = /\s*(?:INSERT|UPDATE|DELETE)\b/iy;

/**
 * Parses every statement. One that has lost a quote or a semicolon runs on into the next ones, so what
 * does not parse is cut again, at each line that looks like a new statement. That is a guess: it is
 * good enough for checking statements, and not for running them.
 */
export function* parseScript(script: string): Generator<ParsedStatement | CommandItem> {
  for (let item = nextItem(script); item; ) {
    const whole = parsed(script, item);
    const cuts = whole.kind === 'parsed' && whole.fault ? cutsIn(script, item) : [];
    if (cuts.length === 0) yield whole;
    let from: Position = cuts.length === 0 ? endOf(script, item) : item;
    for (const cut of cuts) {
      yield* parsePart(script.slice(0, cut), from);
      from = positionAt(script, cut, from);
    }
    item = nextItem(script, from);
  }
}

function* parsePart(script: string, from: Position): Generator<ParsedStatement | CommandItem> {
  for (let item = nextItem(script, from); item; item = nextItem(script, endOf(script, item))) {
    const result = parsed(script, item);
    const at = endOf(script, item);
    yield result.kind === 'parsed' && !result.fault && !script.includes(';', at.offset)
      ? { ...result, fault: { reason: "expected ';' before the next statement", at } }
      : result;
  }
}

function parsed(script: string, item: ScriptItem): ParsedStatement | CommandItem {
  if (item.kind === 'command') return item;
  const { text, offset, line, column } = item;
  const found = { kind: 'parsed', text, offset, line, column } as const;
  try {
    return { ...found, statement: parse(text), fault: undefined };
  } catch (error) {
    if (!(error instanceof CqlSyntaxError)) throw error;
    const at = positionAt(script, offset + error.offset, item);
    const fault =
      item.kind === 'unclosed' && at.offset >= item.opening.offset
        ? { reason: item.reason, at: item.opening }
        : { reason: error.reason, at };
    return { ...found, statement: undefined, fault };
  }
}

/** The writes of a batch stay with it, and so does the statement after an EXPLAIN. */
function cutsIn(script: string, { offset, text }: ScriptItem): number[] {
  const cuts: number[] = [];
  let previous = offset;
  let inBatch = false;
  for (const start of statementStarts(script.slice(0, offset + text.length), offset)) {
    const before = script.slice(previous, start);
    previous = start;
    inBatch = (inBatch || OPENS_BATCH.test(before)) && !CLOSES_BATCH.test(before);
    WRITE.lastIndex = start;
    if ((inBatch && WRITE.test(script)) || EXPLAIN_ALONE.test(before)) continue;
    inBatch = false;
    cuts.push(start);
  }
  return cuts;
}
