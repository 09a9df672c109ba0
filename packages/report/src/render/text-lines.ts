import type { Severity } from '../report.ts';
import { terminalSafe } from './terminal-safe.ts';

/** What a line is. A severity is the message of a piece of advice. */
export type TextRole = 'statement' | 'field' | 'refused' | 'note' | Severity | 'fix' | 'cql' | 'tradeoff';

/** Colours one line. It gets the text without its indentation, already safe for a terminal. */
export type Paint = (role: TextRole, text: string) => string;

export interface Line {
  readonly role: TextRole;
  readonly margin: string;
  readonly text: string;
}

const INDENT = '  ';
const PROSE_WIDTH = 96;

export function joinLines(lines: readonly Line[], paint: Paint | undefined): string {
  return lines
    .map(({ role, margin, text }) => margin + (paint ? paint(role, terminalSafe(text)) : terminalSafe(text)))
    .join('\n');
}

export function indent(lines: readonly Line[], by: string = INDENT): Line[] {
  return lines.map((line) => ({ ...line, margin: by + line.margin }));
}

/** Keeps the text's own line breaks, and never wraps. */
export function verbatim(role: TextRole, text: string): Line[] {
  return text.split(/\r?\n/).map((line) => ({ role, margin: '', text: line.replaceAll('\t', INDENT) }));
}

/** Wraps at spaces, with a hanging indent. */
export function prose(role: TextRole, text: string): Line[] {
  const [first = '', ...words] = text.split(' ');
  const wrapped: Line[] = [];
  let line: Line = { role, margin: '', text: first };
  for (const word of words) {
    if (line.margin.length + line.text.length + word.length < PROSE_WIDTH) {
      line = { ...line, text: `${line.text} ${word}` };
    } else {
      wrapped.push(line);
      line = { role, margin: INDENT, text: word };
    }
  }
  return [...wrapped, line];
}
