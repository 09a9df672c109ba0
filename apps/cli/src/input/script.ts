import { type Position, positionAt, type ScriptStatement } from '@cql-explain/grammar';
import { nextStatement } from '@cql-explain/grammar/internal';
import { statementStarts } from './statement-starts.ts';

/** cqlsh's own commands, by every spelling. */
const COMMANDS = {
  '?': 'HELP',
  CAPTURE: 'CAPTURE',
  CLEAR: 'CLEAR',
  CLS: 'CLEAR',
  CONSISTENCY: 'CONSISTENCY',
  COPY: 'COPY',
  DEBUG: 'DEBUG',
  DESC: 'DESCRIBE',
  DESCRIBE: 'DESCRIBE',
  ELAPSED: 'ELAPSED',
  EXIT: 'EXIT',
  EXPAND: 'EXPAND',
  HELP: 'HELP',
  HISTORY: 'HISTORY',
  LOGIN: 'LOGIN',
  PAGING: 'PAGING',
  QUIT: 'EXIT',
  SERIAL: 'SERIAL',
  SHOW: 'SHOW',
  SOURCE: 'SOURCE',
  TRACING: 'TRACING',
} as const;
const NAMES: ReadonlyMap<string, CommandName> = new Map(Object.entries(COMMANDS));
const LINE_COMMANDS: ReadonlySet<string> = new Set(NAMES.keys());
/** What cqlsh prints before its output, and so what a saved DESCRIBE starts with. */
const BANNER = /^(?:\s*(?:WARNING: cqlsh was|Warning: Using a password|Recommendation: use the).*)+/;

export type CommandName = (typeof COMMANDS)[keyof typeof COMMANDS];

interface Located extends Position {
  /** From its first token to its last, without the semicolon. */
  readonly text: string;
}

/** Text for the cluster, USE included. It has not been parsed. */
export interface StatementItem extends Located {
  readonly kind: 'statement';
}

export interface CommandItem extends Located {
  readonly kind: 'command';
  readonly name: CommandName;
  /** What follows the first word: `CONSISTENCY LOCAL_SERIAL` for SERIAL, `'a.cql'` for SOURCE. */
  readonly argument: string;
}

/** A quote, comment or batch that is never closed. Its text must not be run. */
export interface UnclosedItem extends Located {
  readonly kind: 'unclosed';
  /** What is open, and how many lines it takes with it. */
  readonly reason: string;
  readonly opening: Position;
}

export type ScriptItem = StatementItem | CommandItem | UnclosedItem;

/** The statements and cqlsh commands of a script, in order. It never throws. */
export function* readScript(script: string): Generator<ScriptItem> {
  for (let item = nextItem(script); item; item = nextItem(script, endOf(script, item))) yield item;
}

/** Whether a prompt should ask for another line before it runs what was typed. */
export function isIncomplete(typed: string): boolean {
  let last = cut(typed);
  for (let next = last; next; next = cut(typed, endOf(typed, next))) last = next;
  if (last === undefined || last.terminated) return false;
  return commandOf(last.text) === undefined || last.unclosed === undefined;
}

export function nextItem(script: string, from: Position = afterBanner(script)): ScriptItem | undefined {
  const piece = cut(script, from);
  if (!piece) return undefined;
  const { terminated: _, unclosed, ...located } = piece;
  if (unclosed) {
    const opening = positionAt(script, unclosed.offset, piece);
    const lines = endOf(script, { ...piece, text: piece.text.trimEnd() }).line - opening.line;
    const missing = unclosed.what === 'batch' ? 'has no APPLY BATCH' : 'is never closed';
    const taken = lines > 0 ? `, so it takes in the next ${lines === 1 ? 'line' : `${lines} lines`}` : '';
    const [curly] = /[‘’“”]/.exec(piece.text.split('\n', opening.line - piece.line + 1).at(-1) ?? '') ?? [];
    const cause = curly ? `; its line has the curly quote ${curly}, which CQL does not take for a quote` : '';
    const reason = `this ${unclosed.what} ${missing}${taken}${cause}`;
    return { kind: 'unclosed', ...located, opening, reason };
  }
  const command = commandOf(piece.text);
  return command ? { kind: 'command', ...located, ...command } : { kind: 'statement', ...located };
}

export function endOf(script: string, item: Located): Position {
  return positionAt(script, item.offset + item.text.length, item);
}

function afterBanner(script: string): Position {
  return positionAt(script, BANNER.exec(script)?.[0].length ?? 0);
}

function commandOf(text: string): Pick<CommandItem, 'name' | 'argument'> | undefined {
  const [word = ''] = /^(?:\w+|\?)/.exec(text) ?? [];
  const name = NAMES.get(word.toUpperCase());
  return name && { name, argument: text.slice(word.length).trim() };
}

function cut(script: string, from?: Position): ScriptStatement | undefined {
  const piece = nextStatement(script, from, LINE_COMMANDS);
  return piece && commandOf(piece.text)?.name === 'COPY' ? wholeCopy(script, piece) : piece;
}

/** COPY may span lines, up to a semicolon or the next statement. Rows for STDIN follow it, up to `\.`. */
function wholeCopy(script: string, firstLine: ScriptStatement): ScriptStatement {
  const { offset, line, column } = firstLine;
  const [limit] = statementStarts(script, offset);
  const copy = nextStatement(script.slice(0, limit), { offset, line, column }) ?? firstLine;
  const rows = /.*?^\\\.[ \t]*$/msy;
  rows.lastIndex = offset;
  const text = /\bFROM\s+STDIN\b/i.test(copy.text) ? rows.exec(script)?.[0] : undefined;
  return { ...copy, text: text ?? copy.text, terminated: copy.terminated || limit !== undefined };
}
